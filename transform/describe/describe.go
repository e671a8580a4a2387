// Package describe restates analyses as the plain data that crx prints as JSON, and stores
// with a sweep's results.
package describe

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/crx-radio/crx/ilp"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform"
)

// Options choose what to include.
type Options struct {
	Matrix  bool
	Program ilp.Options
}

const maxMatrixEntries = 10_000_000

// Graph describes one analysed graph.
func Graph(ctx context.Context, g *sdf.Graph, a *sdf.Analysis, o Options) (*results.Graph, error) {
	d := &results.Graph{
		Actors: make([]string, len(g.Actors)), Arcs: make([]results.Arc, len(g.Arcs)),
		Consistent: a.Consistent(), Live: a.Live(), Rank: a.Rank, Components: a.Components,
	}
	d.Repetition = make(results.Object, 0, len(a.Repetition))
	for i, actor := range g.Actors {
		if d.Actors[i] = actor.Name; a.Consistent() {
			d.Repetition = append(d.Repetition, results.Member{Key: actor.Name, Value: a.Repetition[i].Append(nil, 10)})
		}
	}
	for i, arc := range g.Arcs {
		d.Arcs[i] = results.Arc{Name: arc.Name, From: arc.From, To: arc.To, Produce: total(arc.Produce), Consume: total(arc.Consume), Tokens: arc.Tokens}
	}
	if o.Matrix {
		if len(g.Actors)*len(g.Arcs) > maxMatrixEntries {
			return nil, fmt.Errorf("the topology matrix passes the limit of %s\n  leave out --matrix; the arcs in --json hold the same numbers", units.Count(maxMatrixEntries, "cell"))
		}
		d.Topology = g.Topology()
	}
	solved, err := a.SolveProgram(ctx, o.Program)
	if solved {
		solver, _ := o.Program.Solver.Resolve() // it has just been used
		d.Method = fmt.Sprintf("integer program (%s)", solver)
	} else if a.Consistent() {
		d.Method = "spanning tree"
	}
	return d, err
}

func total(rates []int64) (sum int64) {
	for _, r := range rates {
		sum += r
	}
	return sum
}

// Radio describes both stages and the schedule. It leaves Buffers to the caller.
func Radio(ctx context.Context, r *transform.Radio, o Options) (d results.Design, err error) {
	d.Notes = slices.Clone(r.Notes)
	first, err := sdf.Analyse(ctx, r.Graph)
	if err != nil {
		return d, err
	}
	if d.Graph, err = Graph(ctx, r.Graph, first, o); err != nil {
		return d, err
	}
	if d.Expanded, err = Graph(ctx, r.Expanded, r.Analysis, o); err != nil {
		return d, err
	}
	// Relative rates say nothing of how many tokens a loop needs.
	d.Graph.Live = d.Graph.Consistent && d.Expanded.Live
	variable := map[string]bool{}
	for i, arc := range r.Flow.Arcs {
		d.Expanded.Arcs[i].Variable, variable[arc.Name] = arc.Variable(), arc.Variable()
	}
	for i := range d.Graph.Arcs {
		d.Graph.Arcs[i].Variable = variable[d.Graph.Arcs[i].Name]
	}
	if !r.Analysis.Live() {
		return d, nil
	}
	steps, err := r.Analysis.Schedule()
	for _, step := range steps {
		var names, firings []string
		for _, actor := range step.Actors {
			name := r.Expanded.Actors[actor].Name
			names, firings = append(names, name), append(firings, fmt.Sprintf("%s×%v", name, r.Analysis.Repetition[actor]))
		}
		if !step.Loop {
			d.Schedule = append(d.Schedule, firings...)
			continue
		}
		d.Schedule = append(d.Schedule, "loop("+strings.Join(firings, ", ")+")")
		d.Notes = append(d.Notes, loopNote(strings.Join(names, ", "), step.MaxScale))
	}
	return d, err
}

func loopNote(names string, bound int64) string {
	if bound == 0 {
		return fmt.Sprintf("the loop through %s bounds the scale below 1: its tokens allow only part of an iteration at a time, at any scale", names)
	}
	return fmt.Sprintf("the loop through %s bounds the scale at %d: at larger scales it runs in several turns, with the same result", names, bound)
}
