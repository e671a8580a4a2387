package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/reports"
)

type comparer struct {
	reports.Limits
	thresholds           []string
	dir, markdown, junit string
	formats              plotFormats
	json                 bool
}

func compareCommand() *cobra.Command {
	c := &comparer{}
	cmd := &cobra.Command{
		Use:   "compare OLD NEW",
		Short: "Test two sweeps for regressions",
		Long: `Compare matches the points of two sweeps. A meter has regressed if it is worse by
more than its threshold and by more than chance, allowing for the number of
comparisons. It then exits 1.`,
		Example: `  crx compare main-results branch-results --dir changes
  crx compare old new --threshold throughput=5% --junit crx.xml --markdown crx.md`,
		Args: arguments(2, 2),
		RunE: func(_ *cobra.Command, args []string) error { return c.run(args[0], args[1]) },
	}
	c.formats.register(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&c.thresholds, "threshold", nil, "how much a meter may worsen, as `METER=10%`; without METER=, every meter")
	flags.Float64Var(&c.Alpha, "alpha", 0.05, "chance of a false finding in the whole comparison")
	flags.StringVar(&c.dir, "dir", "", "`folder` for overlaid plots and a page (default: compare, in NEW's folder)")
	flags.StringVar(&c.markdown, "markdown", "", "write the table as Markdown to a `file`; - is standard output")
	flags.StringVar(&c.junit, "junit", "", "write JUnit XML to a `file`; - is standard output")
	flags.BoolVar(&c.json, "json", false, "print JSON")
	return cmd
}

func (c *comparer) parse() error {
	c.Thresholds = map[string]float64{}
	for _, text := range c.thresholds {
		meter, value, named := strings.Cut(text, "=")
		if !named {
			meter, value = "", text
		}
		share, ok := units.ParseShare(value)
		if !ok {
			return fmt.Errorf("--threshold %s is not a share\n  write --threshold throughput=10%%, or 0.1", text)
		}
		c.Thresholds[meter] = share
	}
	if !(c.Alpha > 0 && c.Alpha < 1) {
		return errors.New("--alpha must be between 0 and 1")
	}
	return c.formats.check()
}

func (c *comparer) run(old, latest string) error {
	before, first := reports.Load(old)
	after, second := reports.Load(latest)
	if err := cmp.Or(c.parse(), first, second); err != nil {
		return err
	}
	result, err := reports.Compare(before, after, c.Limits)
	if err != nil {
		return err
	}
	printWarnings(result.Warnings())
	for path, data := range map[string][]byte{c.markdown: result.Markdown(), c.junit: result.JUnit()} {
		if path == "" {
			continue
		} else if err := save(path, data, extension(path) != "jsonl"); err != nil { // a report may be replaced, but never results
			return err
		}
	}
	dir := cmp.Or(c.dir, folderOf(latest)+string(os.PathSeparator)+"compare")
	if c.markdown == "-" || c.junit == "-" {
		err = result.Write(dir, c.formats...)
	} else {
		err = show(result, dir, c.formats, c.json)
	}
	switch {
	case err != nil:
		return err
	case result.Regressed():
		return failed
	case result.Undecided():
		return undecided
	}
	return nil
}
