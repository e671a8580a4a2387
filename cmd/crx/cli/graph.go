package cli

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/describe"
)

// A shortfall is an error that means a limit was reached: exit status 3.
type shortfall struct{ error }

// atLimit restates the errors of an analysis that ran out of time or room.
func atLimit(what string, err error) error {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return shortfall{fmt.Errorf("%s ran out of time; raise --timeout", what)}
	case errors.Is(err, context.Canceled):
		return shortfall{fmt.Errorf("%s was interrupted", what)}
	case errors.Is(err, sdf.ErrTooLarge), errors.Is(err, sdf.ErrUnfolding), errors.Is(err, sdf.ErrEndless):
		return shortfall{fmt.Errorf("%s stopped: %w", what, err)}
	}
	return err
}

// notLive is the verdict on a graph that is inconsistent or starved.
func notLive(name string, a *sdf.Analysis) error {
	lines := strings.Split(strings.TrimSpace(a.Explain()), "\n")
	for i := range lines {
		lines[i] = source.Printable(lines[i])
	}
	return verdict{fmt.Errorf("%s: %s", name, strings.Join(lines, "\n"))}
}

// graph checks a dataflow graph that came with no processes.
func (c *checker) graph(ctx context.Context, g *sdf.Graph, f *finding) error {
	a, err := sdf.Analyse(ctx, g)
	if err == nil {
		f.Graph, err = describe.Graph(ctx, g, a, c.describing())
	}
	if err != nil {
		return atLimit(f.Spec+": the analysis", err)
	}
	f.DeadlockFree = new(a.Live())
	if f.writeGraph(f.Spec, f.Graph); !a.Live() {
		return notLive(f.Spec, a)
	}
	if !c.throughput {
		return nil
	}
	if err := f.findPeriod(ctx, g, a, f.Graph); err != nil {
		return err
	}
	period, _ := new(big.Rat).SetString(f.Graph.Period)
	if period.Sign() == 0 {
		f.text.WriteString("  period 0: no cycle takes any time, so the throughput is unbounded\n")
		return nil
	}
	fmt.Fprintf(&f.text, "  period %s, or %s iterations in a unit of time\n", period.RatString(), new(big.Float).SetRat(new(big.Rat).Inv(period)).Text('g', 6))
	f.writeCycle(f.Graph)
	return nil
}

func (f *finding) findPeriod(ctx context.Context, g *sdf.Graph, a *sdf.Analysis, into *results.Graph) error {
	p, err := a.Period(ctx)
	if err != nil {
		return atLimit(fmt.Sprintf("%s: the period is at least %s; the search for it", f.Spec, p.Time.RatString()), err)
	}
	into.Period = p.Time.String()
	for _, i := range p.Cycle {
		into.Cycle = append(into.Cycle, results.Hop{Actor: g.Actors[g.Arcs[i].From].Name, Arc: g.Arcs[i].Name})
	}
	return nil
}

func (f *finding) writeCycle(g *results.Graph) {
	var hops []string
	for _, hop := range g.Cycle[:min(len(g.Cycle), 16)] {
		hops = append(hops, source.Printable(hop.Actor+" by "+hop.Arc))
	}
	if more := len(g.Cycle) - len(hops); more > 0 {
		hops = append(hops, "and "+units.Count(int64(more), "more arc"))
	}
	fmt.Fprintf(&f.text, "  limited by the cycle through\n%s\n", wrap(hops, "    "))
}

// predict gives a radio's period from a short measurement of its blocks.
func (f *finding) predict(ctx context.Context, r *transform.Radio) error {
	g, err := runner.Profile(ctx, r)
	if err != nil {
		return err
	}
	a, err := sdf.Analyse(ctx, g)
	if err != nil {
		return err
	}
	if err := f.findPeriod(ctx, g, a, f.Expanded); err != nil {
		return err
	}
	f.Expanded.Predicted = true
	f.Graph.Period, f.Graph.Predicted = f.Expanded.Period, true

	var samples, work float64
	for i, actor := range g.Actors {
		firings, _ := a.Repetition[i].Float64()
		work += firings * float64(actor.Times[0]) / float64(g.TimeDivisor)
	}
	for _, b := range f.Buffers {
		samples = max(samples, float64(b.Items/f.Scale))
	}
	period, _ := new(big.Rat).SetString(f.Expanded.Period)
	seconds, _ := period.Float64()
	fmt.Fprintf(&f.text, "\nThroughput: a prediction, from a short measurement of each block\n"+
		"  on one core, an iteration takes %s: %s\n  with a core for every block, %s: %s\n",
		units.SI(work, "s"), units.SI(samples/work, "S/s"), units.SI(seconds, "s"), units.SI(samples/seconds, "S/s"))
	f.writeCycle(f.Expanded)
	return nil
}

// dataflow loads a graph, or a radio's stage 2: with measured times if asked.
func (f *specFlags) dataflow(ctx context.Context, name string, measure bool) (*sdf.Graph, *transform.Radio, error) {
	spec, err := f.load(name)
	if err != nil {
		return nil, nil, err
	} else if spec.Graph != nil {
		return spec.Graph, nil, nil
	}
	var r *transform.Radio
	if spec.IsFlowgraph() {
		r, err = spec.Radio(ctx)
	} else {
		r, err = check(ctx, spec)
	}
	if r == nil || r.Analysis == nil { // a radio that is not live still has a graph to show
		return nil, nil, err
	} else if !measure {
		return r.Expanded, r, nil
	} else if err := r.Fault(); err != nil {
		return nil, nil, verdict{err}
	}
	g, err := runner.Profile(ctx, r)
	return g, r, err
}
