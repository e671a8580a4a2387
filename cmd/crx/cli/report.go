package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/reports"
)

// plotFormats are those wanted beside SVG.
type plotFormats []string

func (f *plotFormats) register(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar((*[]string)(f), "plots", nil, "also draw the plots in these `formats`: png, pdf")
}

func (f *plotFormats) check() error {
	for i, format := range *f {
		if (*f)[i] = strings.ToLower(format); (*f)[i] != "svg" && (*f)[i] != "png" && (*f)[i] != "pdf" {
			return fmt.Errorf("unknown plot format %q\n  the formats are svg, png and pdf", format)
		}
	}
	return nil
}

func reportCommand() *cobra.Command {
	var formats plotFormats
	var dir string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "report DIR...",
		Short: "Draw a sweep's plots again, or the trend over several sweeps",
		Long: `With one folder, report draws its plots, table and page again. With several, it
plots each meter's trend over them, in the order given. Shards of one sweep are
reported as that sweep.`,
		Example: "  crx report out --plots pdf\n  crx report nightly/* --dir trend",
		Args:    arguments(1, 0),
		RunE: func(_ *cobra.Command, args []string) error {
			if err := formats.check(); err != nil {
				return err
			} else if len(args) > 1 {
				trend, err := reports.LoadTrend(args...)
				if err != nil {
					return err
				}
				printWarnings(trend.Warnings())
				return show(trend, cmp.Or(dir, "trend"), formats, asJSON)
			}
			report, err := reports.Load(args[0])
			if err != nil {
				return err
			}
			return show(report, cmp.Or(dir, folderOf(args[0])), formats, asJSON)
		},
	}
	formats.register(cmd)
	cmd.Flags().StringVar(&dir, "dir", "", "`folder` for the plots (default: the sweep's own, or for several, trend)")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

// folderOf takes a sweep's folder, or its results file.
func folderOf(path string) string {
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return filepath.Dir(path)
	}
	return path
}

type showable interface {
	json.Marshaler
	Text() string
	Write(dir string, formats ...string) error
}

// show writes a report's files and prints its table.
func show(report showable, dir string, formats plotFormats, asJSON bool) error {
	if err := report.Write(dir, formats...); err != nil {
		return err
	}
	if asJSON {
		return printJSON(os.Stdout, report)
	}
	fmt.Printf("%sThe plots are in %s\n", report.Text(), filepath.Join(dir, "report.html"))
	return nil
}
