package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/transform"
)

type exporter struct {
	specFlags
	format, output string
	stage, scale   int
	measure, force bool
}

func exportCommand() *cobra.Command {
	e := &exporter{}
	cmd := &cobra.Command{
		Use:   "export SPEC --to FORMAT",
		Short: "Write a radio or graph in another tool's format",
		Long: `Export writes a radio's graph, or an SDF3 graph, as:

  grc      a GNU Radio Companion flowgraph (a radio only)
  ptolemy  a Ptolemy II model (a radio only)
  sdf3     SDF3 XML
  dot      a drawing for Graphviz
  lp       the integer program of its repetition vector, in CPLEX LP format`,
		Example: `  crx export dbpsk-link --to grc --scale 4 -o link.grc
  crx export dbpsk-link --to sdf3 --measure -o link.xml
  crx export dbpsk-tx --to dot --stage 1`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return e.run(cmd.Context(), args[0]) },
	}
	e.register(cmd, checkTimeout)
	flags := cmd.Flags()
	flags.StringVar(&e.format, "to", "", "the `format`: "+strings.Join(transform.Formats(), ", "))
	flags.StringVarP(&e.output, "output", "o", "-", "`file` to write")
	flags.IntVar(&e.stage, "stage", 2, "which of a radio's graphs: 1 as written, 2 expanded")
	flags.IntVar(&e.scale, "scale", 1, "scale of the buffers in a flowgraph or model")
	flags.BoolVar(&e.measure, "measure", false, "give a radio's actors measured times, in nanoseconds, and self-loops")
	flags.BoolVar(&e.force, "force", false, "replace the file if it exists")
	_ = flags.MarkHidden("json") // both flags exist
	_ = cmd.RegisterFlagCompletionFunc("to", cobra.FixedCompletions(transform.Formats(), cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func (e *exporter) run(ctx context.Context, name string) error {
	switch {
	case e.format == "":
		return fmt.Errorf("which format?\n  add --to with one of %s", strings.Join(transform.Formats(), ", "))
	case e.scale < 1:
		return badScale(e.scale)
	case e.stage != 2 && (e.stage != 1 || e.measure):
		return errors.New("--stage is 1 or 2, and --measure needs stage 2")
	}
	g, radio, err := e.dataflow(ctx, name, e.measure)
	if err != nil {
		return err
	}
	if radio != nil && e.stage == 1 {
		g = radio.Graph
	} else if radio != nil && e.measure {
		g.TimeDivisor /= 1e9
	}
	var out bytes.Buffer
	export := transform.Export{Graph: g, Radio: radio, Scale: e.scale}
	if err := export.Write(&out, e.format); err != nil {
		return err
	}
	if missing := export.Missing(e.format); missing != nil {
		printWarnings([]string{fmt.Sprintf("there is no counterpart for %s; each is a marked stand-in that does not run\n  give one under to-%s: in a file for --mapping",
			strings.Join(missing, ", "), strings.ToLower(e.format))})
	}
	return save(e.output, out.Bytes(), e.force)
}
