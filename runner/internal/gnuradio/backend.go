// Package gnuradio is the back end that runs a radio in the installed GNU Radio. A user's
// flowgraph runs as it is, and a radio of crx's blocks is exported first.
package gnuradio

import (
	"context"
	"fmt"
	"runtime"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/runner/internal/backend"
	"github.com/crx-radio/crx/runner/internal/plan"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

const (
	// probeSeconds is the length of the run that shows a flowgraph's true rates.
	probeSeconds = 0.4
	// longestSettling caps the wait for a steady latency, in seconds.
	longestSettling = 2
	// pageItems is a page of complex samples. GNU Radio rounds each buffer up to whole pages.
	pageItems = 512
)

// BackEnd is a backend.BackEnd.
type BackEnd struct{}

// Caution warns that a flowgraph holds code.
func (BackEnd) Caution(s *transform.Spec) string {
	if !s.IsFlowgraph() {
		return ""
	}
	return "this runs the Python in " + s.Name +
		", with plain sinks and sources in place of its displays, hardware and output files"
}

// Adapt has GNU Radio open the flowgraph's hierarchical blocks, and run it briefly for its rates.
func (BackEnd) Adapt(ctx context.Context, r *transform.Radio) (*transform.Radio, error) {
	flowgraph, err := r.Flowgraph()
	if err != nil {
		return nil, err
	}
	files, err := newSpool(r.Spec.Name, flowgraph, backend.Streams{})
	if err != nil {
		return nil, err
	}
	defer files.remove()
	answer, err := ask(ctx, request{
		Do: doDescribe, Text: flowgraph.Text, Dir: flowgraph.Dir, Set: files.variables, Duration: probeSeconds,
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Spec.Name, err)
	}
	flowgraph.Simulated = append(flowgraph.Simulated, answer.Replaced...)

	g := graphOf(answer.Streams, iterationsToMatch(r, answer.Streams))
	g.Name = r.Spec.Name
	g.Foreign = flowgraph
	adapted := &transform.Radio{Spec: r.Spec, Knobs: r.Knobs, Flow: g, Graph: g.Dataflow()}
	adapted.Expanded = adapted.Graph
	adapted.Analysis, err = sdf.Analyse(ctx, adapted.Graph)
	return adapted, err
}

// Traits says that GNU Radio has a thread for each block, and so uses every core.
func (BackEnd) Traits(r *transform.Radio) backend.Traits {
	flowgraph := r.Flow.Foreign
	traits := backend.Traits{Blocks: flowgraph.Origin, Cores: runtime.NumCPU()}
	if flowgraph.Origin == nil {
		traits.Blocks = &flow.Graph{}
		traits.Simulated = flowgraph.Simulated
		// An exported radio keeps the scales of the original, so that the two can be compared.
		traits.LeastItems = pageItems
	}
	return traits
}

// SettlingSeconds is the time of a batch. A throttle passes up to half a buffer at once, so
// the queues swing that slowly.
func (BackEnd) SettlingSeconds(p *plan.Plan) float64 { return min(p.BatchSeconds(), longestSettling) }

// Run implements backend.BackEnd.
func (b BackEnd) Run(ctx context.Context, p *plan.Plan, s backend.Streams, o backend.Options) (*backend.Result, error) {
	files, err := newSpool(p.Radio().Spec.Name, p.Graph.Foreign, s)
	if err != nil {
		return nil, err
	}
	defer files.remove()

	run := requestFor(doRun, p, files.variables)
	run.Paced = o.Paced && p.Rate() > 0
	run.Duration = o.Duration.Seconds()
	run.Warmup = o.Warmup.Seconds()
	if o.Steady {
		run.Duration = max(run.Duration, b.SettlingSeconds(p))
	}
	answer, err := ask(ctx, run)
	if err != nil {
		return nil, err
	}
	if answer.Stall != nil {
		return nil, &diagnosis.StallError{Spec: p.Radio().Spec.Name, Block: answer.Stall.Block, Cause: answer.Stall.Cause}
	}
	if answer.Samples == 0 && !run.Paced && !answer.Whole && ctx.Err() == nil {
		return nil, fmt.Errorf("no item crossed %s in the run, so there is nothing to measure\n"+
			"  its source may be waiting for messages or the network; try a longer --duration", run.Fastest)
	}
	if err := files.deliver(); err != nil {
		return nil, err
	}
	return &backend.Result{Meters: metersOf(p, answer, o.Deadline)}, nil
}

// Sizes implements backend.Settler.
func (BackEnd) Sizes(ctx context.Context, p *plan.Plan) ([]diagnosis.Size, error) {
	answer, err := ask(ctx, requestFor(doSettings, p, p.Graph.Foreign.Set))
	if err != nil {
		return nil, err
	}
	return answer.Sizes, nil
}

// ReconfigurationSeconds implements backend.BackEnd.
func (BackEnd) ReconfigurationSeconds(ctx context.Context, p *plan.Plan) (float64, error) {
	answer, err := ask(ctx, requestFor(doReconfigure, p, p.Graph.Foreign.Set))
	if err != nil {
		return 0, err
	}
	return answer.Seconds, nil
}

// requestFor leaves the baseline's buffers to GNU Radio, whose own policy that is.
func requestFor(do string, p *plan.Plan, variables map[string]string) request {
	r := request{
		Do:      do,
		Text:    p.Graph.Foreign.Text,
		Dir:     p.Graph.Foreign.Dir,
		Set:     variables,
		Buffers: map[string]int{},
		Traffic: map[string]int64{},
		Rates:   map[string]float64{},
		Fastest: p.Buffers[p.Fastest()].Arc,
	}
	for arc, b := range p.Buffers {
		r.Traffic[b.Arc] = p.Traffic[arc]
		r.Rates[b.Arc] = p.Rates[arc]
		if !p.Knobs.Baseline {
			r.Buffers[b.Arc] = b.Items
		}
	}
	return r
}
