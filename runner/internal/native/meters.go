package native

import (
	"math"
	"strings"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/backend"
	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/runner/internal/plan"
	"github.com/crx-radio/crx/transform/flow"
)

// metersOf turns an engine's reading into meters.
func metersOf(p *plan.Plan, r *engine.Reading, o backend.Options) *results.Meters {
	done := sumWork(r.Work)
	rate := p.Rate()
	if p.Modes != nil && done.seconds > 0 {
		rate = float64(done.samples) / done.seconds
	}
	m := &results.Meters{Samples: r.Samples, Seconds: r.Elapsed.Seconds(), CPUUse: &r.CPU, SinkItems: done.sinkItems}
	if m.Seconds > 0 {
		m.SamplesPerSecond = float64(m.Samples) / m.Seconds
	}
	if rate > 0 {
		m.RealtimeFactor = new(m.SamplesPerSecond / rate)
	}
	if done.hasPayload && done.seconds > 0 {
		m.PayloadRate = new(float64(done.payloadBits) / done.seconds)
	}
	if p.Modes != nil {
		m.Modes = &r.Switches
	}
	if r.Reactions > 0 {
		m.Reaction = new(r.ReactionSeconds / float64(r.Reactions))
	}
	addBlockTimes(m, r.Work)

	if r.Latency.Count > 0 {
		m.Latency = new(r.Latency.Quantiles())
	}
	if r.Overdue > 0 {
		m.BoundLatency(r.Overdue.Seconds())
	} else if o.Paced && p.Modes == nil {
		m.CheckLatency(p.DelaySeconds())
	}
	if r.Processing.Count > 0 {
		m.Processing = r.Processing.Processing()
		if rate > 0 || o.Deadline > 0 {
			m.MissProbability = new(float64(r.Missed) / float64(r.Processing.Count))
		}
	}
	if o.Paced && rate > 0 {
		m.Underruns = &r.Underruns
		m.Overruns = &r.Overruns
	}
	return m
}

// workDone is what a radio has done, over all its modes.
type workDone struct {
	// samples have crossed the fastest arc, and last for seconds if anything keeps time.
	samples int64
	seconds float64

	sinkItems   int64
	payloadBits int64 // received
	hasPayload  bool
}

func sumWork(all []engine.Work) workDone {
	var done workDone
	for _, w := range all {
		g := w.Layout.Graph
		if rate := w.Layout.Rate(); rate > 0 {
			samples := w.Items[w.Layout.Fastest()]
			done.samples += samples
			done.seconds += float64(samples) / rate
		}
		for arc, a := range g.Arcs {
			if len(g.Nodes[a.To].Out) == 0 && !w.Layout.IsStandIn(a.To) {
				done.sinkItems += w.Items[arc]
			}
		}
		if arc, _, found := backend.BesidePayload(g, block.PayloadOut); found {
			done.hasPayload = true
			done.payloadBits += 8 * w.Items[arc] * int64(g.Arcs[arc].Item.Bytes())
		}
	}
	return done
}

// addBlockTimes gives each block its share of all the work. The time for a batch is the slowest mode's.
func addBlockTimes(m *results.Meters, all []engine.Work) {
	total := 1e-12 // so that a run with no firings does not divide by 0
	var names []string
	work := map[string]float64{}
	for _, w := range all {
		batch := 0.0
		for _, t := range w.Times {
			name := chainName(w.Layout.Graph, t.Nodes)
			if _, listed := work[name]; !listed {
				names = append(names, name)
			}
			work[name] += t.Work
			total += t.Work
			batch += t.Batch.Seconds()
		}
		m.ComputeLatency = max(m.ComputeLatency, batch)
	}
	for _, name := range names {
		m.AddShare(name, work[name]/total)
	}
}

// chainName names blocks that are fused, and so are timed together.
func chainName(g *flow.Graph, chain []int) string {
	const mostNamed = 4
	var names []string
	for _, node := range chain {
		names = append(names, g.Nodes[node].Name)
	}
	if len(names) > mostNamed {
		names = []string{names[0], "…", names[len(names)-1]}
	}
	return strings.Join(names, "+")
}

// readBlockMeters returns what the blocks publish.
func readBlockMeters(g *flow.Graph, blocks []block.Actor) map[string]results.BlockMeter {
	var readings map[string]results.BlockMeter
	for _, meter := range g.Meters() {
		reading, measured := readBlockMeter(meter.Meter, blocks[meter.Node])
		if !measured {
			continue
		}
		if readings == nil {
			readings = map[string]results.BlockMeter{}
		}
		readings[meter.Key] = reading
	}
	return readings
}

// readBlockMeter takes a value that is not a finite number as one that was not measured.
func readBlockMeter(meter block.Meter, actor block.Actor) (reading results.BlockMeter, measured bool) {
	metered, ok := actor.(block.Metered)
	if !ok {
		return reading, false
	}
	value, measured := metered.ReadMeter(meter.Name)
	reading = results.BlockMeter{
		Value: value, Unit: meter.Unit, Counter: meter.Counter, HigherIsBetter: meter.HigherIsBetter,
	}
	return reading, measured && !math.IsNaN(value) && !math.IsInf(value, 0)
}
