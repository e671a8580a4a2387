package runner

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform"
)

const (
	profileRuns = 6
	profileTime = 10 * time.Millisecond
	picoseconds = 1e12 // a firing of a vector kernel takes less than a nanosecond
)

// costs runs a radio briefly on one core, and returns each block's seconds a firing.
func costs(ctx context.Context, r *transform.Radio) ([]float64, error) {
	if r.Spec.IsFlowgraph() {
		return nil, needsGNURadio(r)
	} else if known := r.Flow.Costs.Load(); known != nil {
		return *known, nil
	}
	p, err := newPlan(r, Knobs{Scale: goodScale(r, false, false)}, false) // fused blocks cannot be timed apart
	if err != nil {
		return nil, err
	}
	var least []float64
	for range profileRuns {
		firing, err := p.firingTimes(ctx)
		if err != nil {
			return nil, err
		}
		// An interruption only ever adds time, and falls on one block.
		for i := range least {
			firing[i] = min(firing[i], least[i])
		}
		least = firing
	}
	r.Flow.Costs.Store(&least)
	return least, nil
}

func (p *Plan) firingTimes(ctx context.Context) ([]float64, error) {
	e, err := engine.New(p.layout)
	if err != nil {
		return nil, err
	}
	defer e.Close()
	if _, err := p.attach(e, Streams{}); err != nil {
		return nil, err
	}
	reading, err := e.Run(ctx, engine.Options{Duration: profileTime, Warmup: profileTime / 5})
	return reading.Firing, cmp.Or(err, ctx.Err())
}

// Profile returns a radio's stage 2 graph with execution times, in seconds, from a
// short measurement. Each actor gains a self-loop, as a block does one firing at a
// time. The graph's period then predicts the radio's with a core for every block.
func Profile(ctx context.Context, r *transform.Radio) (*sdf.Graph, error) {
	seconds, err := costs(ctx, r)
	if err != nil {
		return nil, err
	}
	g := &sdf.Graph{Name: r.Expanded.Name, Arcs: slices.Clone(r.Expanded.Arcs), TimeDivisor: picoseconds}
	for i, a := range r.Expanded.Actors {
		g.Actors = append(g.Actors, sdf.Actor{Name: a.Name, Times: []int64{max(int64(math.Round(seconds[i]*picoseconds)), 1)}})
		g.Arcs = append(g.Arcs, sdf.Arc{Name: a.Name + "/state", From: i, To: i, Produce: []int64{1}, Consume: []int64{1}, Tokens: 1})
	}
	return g, nil
}
