package runner

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/runner/internal/gnuradio"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

// The engines.
const (
	Native   = "native"
	GNURadio = "gnuradio"
)

// probeSeconds is the length of the run that shows a flowgraph's true rates.
const probeSeconds = 0.4

// OnEngine returns the radio as an engine runs it; plans for that radio then use that
// engine. For GNURadio the graphs are those that GNU Radio expands, which for a user's
// flowgraph runs the file's Python.
func OnEngine(ctx context.Context, r *transform.Radio, name string) (*transform.Radio, error) {
	switch {
	case name != "" && name != Native && name != GNURadio:
		return nil, fmt.Errorf("there is no engine %s\n  the engines are %s and %s", name, Native, GNURadio)
	case name != GNURadio && r.Spec.IsFlowgraph():
		return nil, needsGNURadio(r)
	case name != GNURadio || r.Flow != nil && r.Flow.Foreign != nil:
		return r, nil
	}
	f, err := r.Flowgraph()
	if err != nil {
		return nil, err
	}
	set, done, err := (&spool{}).open(r, f, Streams{})
	defer done()
	if err != nil {
		return nil, err
	}
	reply, err := gnuradio.Ask(ctx, gnuradio.Request{Do: "describe", Text: f.Text, Dir: f.Dir, Set: set, Duration: probeSeconds})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Spec.Name, err)
	}
	f.Simulated = append(f.Simulated, reply.Replaced...)
	twin := &transform.Radio{Spec: r.Spec, Knobs: r.Knobs, Flow: expanded(reply.Streams, r)}
	twin.Flow.Foreign, twin.Graph = f, twin.Flow.Dataflow()
	twin.Expanded = twin.Graph
	twin.Analysis, err = sdf.Analyse(ctx, twin.Graph)
	return twin, err
}

func needsGNURadio(r *transform.Radio) error {
	return fmt.Errorf("only GNU Radio can run %s\n  add --engine gnuradio, which runs the file's Python", r.Spec.Name)
}

// expanded makes an iteration as long as our own radio's, so that a scale means the same.
func expanded(streams []gnuradio.Stream, r *transform.Radio) *flow.Graph {
	g, index, times := &flow.Graph{Name: r.Spec.Name}, map[string]int{}, int64(1)
	firings, busiest := map[string]*big.Int{}, int64(1)
	for _, s := range streams {
		for _, name := range []string{s.From, s.To} {
			if firings[name] == nil {
				firings[name], index[name] = new(big.Int), g.Add(&flow.Node{Name: name, Block: &radios.Block{Name: name}})
			}
			firings[name].GCD(nil, nil, firings[name], big.NewInt(s.Traffic))
		}
		busiest = max(busiest, s.Traffic)
	}
	if !r.Spec.IsFlowgraph() {
		ours, _ := r.Analysis.Traffic() // the export has found it
		times = max(slices.Max(ours)/busiest, 1)
	}
	for _, s := range streams {
		arc := &flow.Arc{Name: s.Name, From: index[s.From], To: index[s.To], Item: radios.Item{Scalar: radios.Byte, Length: s.ItemBytes}}
		arc.Produce.Rate, arc.Consume.Rate = int(times*s.Traffic/firings[s.From].Int64()), int(times*s.Traffic/firings[s.To].Int64())
		g.Join(arc)
	}
	for _, n := range g.Nodes {
		n.Rate = streams[slices.Concat(n.In, n.Out)[0]].Rate
	}
	return g
}

func (p *Plan) foreign() *flow.Foreign { return p.layout.Graph.Foreign }

func (p *Plan) request(do string, set map[string]string) gnuradio.Request {
	f := p.foreign()
	r := gnuradio.Request{
		Do: do, Text: f.Text, Dir: f.Dir, Set: set, Buffers: map[string]int{}, Rates: map[string]float64{}, Fastest: p.Buffers[p.layout.Fastest()].Arc,
	}
	for i, b := range p.Buffers {
		if r.Rates[b.Arc] = p.layout.Rates[i]; !p.knobs.Baseline {
			r.Buffers[b.Arc] = b.Items
		}
	}
	return r
}

// runForeign is run, in GNU Radio.
func (p *Plan) runForeign(ctx context.Context, streams Streams, o engine.Options) (*Result, error) {
	files := &spool{}
	set, done, err := files.open(p.radio, p.foreign(), streams)
	defer done()
	if err != nil {
		return nil, err
	}
	r, request := &Result{Paced: o.Paced && p.rate() > 0, Simulated: p.simulated(streams.RFIn != nil, streams.RFOut != nil)}, p.request("run", set)
	request.Paced, request.Duration, request.Warmup = r.Paced, o.Duration.Seconds(), o.Warmup.Seconds()
	if batch, _ := p.holds(); o.Steady {
		// A throttle passes up to half a buffer at once, so the queues swing that slowly.
		request.Duration = max(request.Duration, min(batch, 2))
	}
	reply, err := gnuradio.Ask(ctx, request)
	if err != nil {
		return nil, err
	}
	r.Meters = p.foreignMeters(reply)
	if err := files.deliver(); err != nil {
		return nil, err
	}
	return r, nil
}

func (p *Plan) foreignMeters(r *gnuradio.Reply) Meters {
	m := Meters{
		MemoryBytes: r.Memory, Latency: r.Latency, ComputeLatency: r.Batch, Samples: r.Samples, Seconds: r.Seconds, SinkItems: r.SinkItems,
		SamplesPerSecond: float64(r.Samples) / r.Seconds, CPUUse: &r.CPU, PacketsSent: r.Sent, PacketsGood: r.Good, PacketsLost: r.Damaged,
	}
	if p.rate() > 0 {
		m.RealtimeFactor = new(m.SamplesPerSecond / p.rate())
	}
	if r.Whole && r.Sent != nil && r.Good != nil {
		m.PacketsLost = new(*r.Sent - *r.Good)
	}
	var known int64
	for _, b := range p.Buffers {
		if items, seen := r.Allocated[b.Arc]; seen {
			m.Allocated, known = append(m.Allocated, results.Member{Key: b.Arc, Value: fmt.Append(nil, items)}), known+int64(items*b.ItemBytes)
		}
	}
	if m.MemoryBytes <= 0 { // the system does not list its mappings
		m.MemoryBytes = known
	}
	work := 1e-12
	for _, seconds := range r.Work {
		work += seconds
	}
	for _, name := range slices.Sorted(maps.Keys(r.Work)) {
		m.BlockShare = append(m.BlockShare, results.Member{Key: name, Value: strconv.AppendFloat(nil, r.Work[name]/work, 'g', 4, 64)})
	}
	return m
}

func (p *Plan) reconfigureForeign() (float64, error) {
	reply, err := gnuradio.Ask(context.Background(), p.request("reconfigure", p.foreign().Set))
	if err != nil {
		return 0, err
	}
	return reply.Seconds, nil
}
