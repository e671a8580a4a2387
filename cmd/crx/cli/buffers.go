package cli

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/cmd/crx/internal/tradeoff"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/sdf"
)

type sizer struct {
	specFlags
	plot  string
	force bool
}

func buffersCommand() *cobra.Command {
	s := &sizer{}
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
		RunE: s.reporting(s.run),
	}
	s.register(cmd, 30*time.Second)
	cmd.Flags().StringVar(&s.plot, "plot", "", "draw the front in a `file`: .svg, .png or .pdf")
	cmd.Flags().BoolVar(&s.force, "force", false, "replace the plot if it exists")
	return cmd
}

func (s *sizer) run(ctx context.Context, name string) error {
	if s.plot != "" {
		if err := (&plotFormats{extension(s.plot)}).check(); err != nil {
			return err
		} else if err := mayWrite(s.plot, s.force); err != nil {
			return err
		}
	}
	g, radio, err := s.dataflow(ctx, name, true)
	if err != nil {
		return err
	}
	ctx, cancel := s.limited(ctx)
	defer cancel()
	a, err := sdf.Analyse(ctx, g)
	if err != nil {
		return atLimit(name+": the analysis", err)
	} else if !a.Live() {
		return notLive(name, a)
	}
	sizings, cut := a.Front(ctx)
	front := tradeoff.Front{Spec: name, Points: []tradeoff.Sizing{}, Complete: cut == nil, Predicted: radio != nil}
	for _, sizing := range sizings {
		point := tradeoff.Sizing{Tokens: sizing.Tokens, Period: sizing.Period.String()}
		for i, arc := range g.Arcs {
			if arc.From != arc.To {
				point.Sizes = append(point.Sizes, results.Member{Key: arc.Name, Value: fmt.Append(nil, sizing.Sizes[i])})
			}
		}
		front.Points = append(front.Points, point)
	}
	if err := s.present(front); err != nil {
		return err
	}
	return explain(atLimit(name+": the front is not complete: the search", cut)).orNil()
}

func (s *sizer) present(front tradeoff.Front) error {
	if s.plot != "" {
		data, err := front.Plot(extension(s.plot))
		if err == nil {
			err = save(s.plot, data, s.force)
		}
		if err != nil {
			return err
		}
	}
	if s.json {
		return printJSON(os.Stdout, front)
	}
	fmt.Print(front.Text())
	return nil
}
