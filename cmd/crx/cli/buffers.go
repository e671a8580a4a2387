package cli

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/cmd/crx/internal/tradeoff"
	"github.com/crx-radio/crx/sdf"
)

// frontTimeout is shorter than other commands' --timeout, as a front may take very long to
// finish, and its first points are of use without the rest.
const frontTimeout = 30 * time.Second

// A buffersCommand holds the flags of crx buffers.
type buffersCommand struct {
	spec  specFlags
	plot  string
	force bool
}

func newBuffersCommand() *cobra.Command {
	c := &buffersCommand{}
	cmd := &cobra.Command{
		Use:   "buffers GRAPH",
		Short: "Find the whole trade-off of buffer size against throughput",
		Long: `Buffers lists each total of buffer sizes that gives a shorter period than any less
does, with the size of every arc. At --timeout it gives the points proven so far,
and exits 3.

GRAPH is an SDF3 file, or a radio. A radio's times come from a short measurement,
so its periods are predictions.`,
		Example: `  crx buffers graph.xml --plot front.svg
  crx buffers dbpsk-tx --timeout 5s --json`,
		Args: arguments(1, 1),
		RunE: c.spec.runE(c.run),
	}
	c.spec.register(cmd, frontTimeout)
	cmd.Flags().StringVar(&c.plot, "plot", "", "draw the front in a `file`: .svg, .png or .pdf")
	cmd.Flags().BoolVar(&c.force, "force", false, "replace the plot if it exists")
	return cmd
}

func (c *buffersCommand) run(ctx context.Context, name string) error {
	if err := c.checkPlot(); err != nil {
		return err
	}
	const measure = true
	g, radio, err := c.spec.loadGraph(ctx, name, measure)
	if err != nil {
		return err
	}
	ctx, cancel := c.spec.withTimeout(ctx)
	defer cancel()
	analysis, err := sdf.Analyse(ctx, g)
	if err != nil {
		return atLimit(name+": the analysis", err)
	}
	if !analysis.Live() {
		return notLive(name, analysis)
	}

	sizings, searchErr := analysis.Front(ctx)
	front := tradeoff.Front{
		Spec:      name,
		Points:    tradeoff.Points(g, sizings),
		Complete:  searchErr == nil,
		Predicted: radio != nil,
	}
	if err := c.savePlot(front); err != nil {
		return err
	}
	if err := c.print(front); err != nil {
		return err
	}
	// The error is printed here, or --json would follow the front with a second object.
	return explain(atLimit(name+": the front is not complete: the search", searchErr)).asError()
}

// checkPlot refuses a plot that could not be saved, before the search is spent on it.
func (c *buffersCommand) checkPlot() error {
	if c.plot == "" {
		return nil
	}
	if err := checkPlotFormat(extension(c.plot)); err != nil {
		return err
	}
	return checkWritable(c.plot, c.force)
}

func (c *buffersCommand) savePlot(front tradeoff.Front) error {
	if c.plot == "" {
		return nil
	}
	data, err := front.Plot(extension(c.plot))
	if err != nil {
		return err
	}
	return save(c.plot, data, c.force)
}

func (c *buffersCommand) print(front tradeoff.Front) error {
	if c.spec.json {
		return printJSON(os.Stdout, front)
	}
	fmt.Print(front.Text())
	return nil
}
