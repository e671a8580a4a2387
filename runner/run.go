package runner

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"
	"time"

	"github.com/crx-radio/crx/internal/frontend"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/transform/flow"
)

// Meters are the readings of a run.
type Meters = results.Meters

// Streams tie a radio's endpoints to the outside. Items are raw and
// little-endian; a sample is two float32. An endpoint with no stream is simulated.
type Streams struct {
	In, RFIn   io.Reader
	Out, RFOut io.Writer
}

// Options say how to run a plan.
type Options struct {
	Streams
	// Payload opens files or interfaces, in place of In and Out.
	Payload Payload
	// FrontEnd opens recordings and devices, in place of RFIn and RFOut.
	FrontEnd FrontEnd
	// Duration stops the sources; with 0 they run until they end or ctx does.
	Duration time.Duration
	// Unpaced runs as fast as possible, and so measures no latency.
	Unpaced bool
	// Deadline is the time allowed for processing a batch; 0 is as long as it lasts.
	Deadline time.Duration
}

// A Result is what a run measured.
type Result struct {
	Meters Meters
	// Paced is false for an unpaced run, and where nothing keeps time.
	Paced bool
	// Simulated lists what stood in for hardware.
	Simulated []string
	// FrontEnds says how each was really set.
	FrontEnds []Setting
	Warnings  []string
}

// Run runs the radio until its sources stop and every item in flight has come
// out. When ctx ends it stops the sources, and returns the meters so far. If a
// device stops receiving, it returns those with the error.
func (p *Plan) Run(ctx context.Context, o Options) (*Result, error) {
	ends, err := frontend.OpenPayload(ctx, p.payloadEnd(o.Payload.In, block.PayloadIn), p.payloadEnd(o.Payload.Out, block.PayloadOut), !o.Unpaced)
	if err != nil {
		return nil, err
	}
	defer ends.Close()
	o.In, o.Out = cmp.Or(ends.In, o.In), cmp.Or(ends.Out, o.Out)
	r, failure := p.runWith(ctx, o.Streams, o.FrontEnd, false, engine.Options{Paced: !o.Unpaced, Duration: o.Duration, Deadline: o.Deadline})
	if r == nil {
		return nil, failure
	}
	r.Warnings = append(r.Warnings, ends.Warnings()...)
	return r, cmp.Or(ends.Commit(), failure, p.addReconfiguration(&r.Meters)) // what a device heard cannot be heard again
}

func (p *Plan) run(ctx context.Context, streams Streams, o engine.Options) (*Result, error) {
	if p.foreign() != nil {
		return p.runForeign(ctx, streams, o)
	} else if p.radio.Spec.IsFlowgraph() {
		return nil, needsGNURadio(p.radio)
	}
	r := &Result{Paced: o.Paced && p.rate() > 0}
	e, err := engine.New(p.layout)
	if err != nil {
		return nil, err
	}
	defer e.Close()
	if o.Inputs, err = p.attach(e, streams); err != nil {
		return nil, err
	}
	r.Simulated = p.simulated(streams.RFIn != nil, streams.RFOut != nil)
	link := p.link(e)
	o.Pin = p.knobs.Pin
	reading, err := e.Run(ctx, o)
	if err != nil {
		return nil, err
	}
	r.Meters = p.meters(reading, o, r.Paced)
	r.Meters.MemoryBytes = int64(e.Allocated)
	r.Warnings = link.read(&r.Meters)
	if parts := len(slices.Compact(slices.Sorted(maps.Values(p.Parts)))); parts > runtime.NumCPU() {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%d parts share this machine's %d cores", parts, runtime.NumCPU()))
	} else if max(parts, 1) < p.knobs.Cores {
		r.Warnings = append(r.Warnings, fmt.Sprintf("only %d of %d cores are used: more would not shorten the busiest one's work", max(parts, 1), p.knobs.Cores))
	}
	return r, nil
}

// endpoint returns the first node with a role, or -1.
func endpoint(g *flow.Graph, role block.Role) int {
	return slices.IndexFunc(g.Nodes, func(n *flow.Node) bool { return n.Block.Traits.Role == role })
}

type end struct {
	role        block.Role
	reader      io.Reader
	writer      io.Writer
	flag, block string
}

// ends lists the streams that are given.
func (s Streams) ends() []end {
	return slices.DeleteFunc([]end{
		{block.PayloadIn, s.In, nil, "--in", "data.source"},
		{block.RFIn, s.RFIn, nil, "--rf-in", "rf.in"},
		{block.PayloadOut, nil, s.Out, "--out", "data.sink"},
		{block.RFOut, nil, s.RFOut, "--rf-out", "rf.out"},
	}, func(e end) bool { return e.reader == nil && e.writer == nil })
}

func checkEnds(name string, g *flow.Graph, s Streams) error {
	for _, e := range s.ends() {
		if endpoint(g, e.role) < 0 {
			return noEndpoint(name, e.block, e.flag)
		}
	}
	return nil
}

func noEndpoint(name, block, flag string) error {
	return fmt.Errorf("%s has no %s for %s\n  --in and --out carry the payload; --rf-in and --rf-out carry samples", name, block, flag)
}

// attach gives each stream to the first endpoint of its kind, and returns the
// nodes whose input is then finite.
func (p *Plan) attach(e *engine.Engine, s Streams) (inputs []int, err error) {
	g := p.layout.Graph
	if err := checkEnds(p.radio.Spec.Name, g, s); err != nil {
		return nil, err
	}
	if err := p.passFrames(e, s); err != nil {
		return nil, err
	}
	for _, end := range s.ends() {
		if node := endpoint(g, end.role); end.reader != nil {
			e.Block(node).(block.Source).ReadFromOutside(end.reader)
			inputs = append(inputs, node)
		} else {
			e.Block(node).(block.Sink).WriteToOutside(end.writer)
		}
	}
	for node, n := range g.Nodes {
		if n.Block.Traits.Role == block.RFIn && !slices.Contains(inputs, node) {
			signal, err := simulatedTransmitter(g, node)
			if err != nil {
				return nil, fmt.Errorf("simulating a transmitter for %s: %w\n  give a recording with --rf-in", n.Name, err)
			}
			e.Block(node).(block.Source).ReadFromOutside(signal)
		}
	}
	return inputs, nil
}

func (p *Plan) simulated(realIn, realOut bool) (what []string) {
	g := p.ours()
	if f := p.foreign(); f != nil && f.Origin == nil {
		return f.Simulated
	}
	in, out := endpoint(g, block.RFIn) >= 0, endpoint(g, block.RFOut) >= 0
	if in && !realIn {
		what = append(what, "the transmitter")
	}
	if out && !realOut {
		what = append(what, "the converter")
	}
	if !in && !out {
		what = append(what, "the whole signal path")
	}
	return what
}

func (p *Plan) addReconfiguration(m *Meters) (err error) {
	if m.Reconfiguration, err = p.reconfiguration(); m.DeviceSetup != nil {
		m.Reconfiguration += *m.DeviceSetup
	}
	return err
}

// reconfiguration times planning, building, allocating, a first pass and
// freeing. It is the median of as many as fit in 20 ms, up to nine.
func (p *Plan) reconfiguration() (float64, error) {
	if p.foreign() != nil {
		return p.reconfigureForeign()
	}
	var times []float64
	knobs := p.knobs
	knobs.Parts = p.Parts
	runtime.GC() // so that none falls due in a trial
	for begun := time.Now(); len(times) == 0 || len(times) < 9 && time.Since(begun) < 20*time.Millisecond; {
		start := time.Now()
		plan, err := NewPlan(p.radio, knobs)
		if err != nil {
			return 0, err
		}
		e, err := engine.New(plan.layout)
		if err != nil {
			return 0, err
		}
		err = e.Prime()
		if e.Close(); err != nil {
			return 0, err
		}
		times = append(times, time.Since(start).Seconds())
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}
