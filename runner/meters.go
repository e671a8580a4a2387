package runner

import (
	"strconv"
	"strings"
	"time"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/transform/flow"
)

func spread(h *engine.Histogram) results.Latency {
	return results.Latency{P50: h.Quantile(0.5).Seconds(), P99: h.Quantile(0.99).Seconds(), Max: h.Max.Seconds()}
}

// chainName names blocks that are fused, and so are timed together.
func chainName(g *flow.Graph, chain []int) string {
	var names []string
	for _, node := range chain {
		names = append(names, g.Nodes[node].Name)
	}
	if len(names) > 4 {
		names = []string{names[0], "…", names[len(names)-1]}
	}
	return strings.Join(names, "+")
}

func (p *Plan) meters(r *engine.Reading, o engine.Options, paced bool) Meters {
	g, rate := p.layout.Graph, p.rate()
	m := Meters{Samples: r.Samples, Seconds: r.Elapsed.Seconds(), CPUUse: &r.CPU}
	if m.Seconds > 0 {
		m.SamplesPerSecond = float64(m.Samples) / m.Seconds
	}
	if rate > 0 {
		m.RealtimeFactor = new(m.SamplesPerSecond / rate)
	}
	work := 1e-12
	for i, n := range g.Nodes {
		m.ComputeLatency, work = m.ComputeLatency+r.Batch[i].Seconds(), work+r.Work[i]
		for k := 0; len(n.Out) == 0 && k < len(n.In); k++ {
			m.SinkItems += r.Items[n.In[k]]
		}
	}
	for last, chain := range r.Chains {
		if chain != nil {
			m.BlockShare = append(m.BlockShare, results.Member{Key: chainName(g, chain), Value: strconv.AppendFloat(nil, r.Work[last]/work, 'g', 4, 64)})
		}
	}
	if node, samples := endpoint(g, block.PayloadOut), r.Items[p.layout.Fastest()]; node >= 0 && rate > 0 && samples > 0 {
		arc := g.Nodes[node].In[0]
		m.PayloadRate = new(float64(8*r.Items[arc]*int64(g.Arcs[arc].Item.Bytes())) * rate / float64(samples))
	}
	if r.Latency.Count > 0 {
		m.Latency = new(spread(&r.Latency))
	}
	if h := &r.Processing; h.Count > 0 {
		m.Processing = &results.Processing{Latency: spread(h)}
		h.Coarse(func(middle time.Duration, count int64) {
			m.Processing.Histogram = append(m.Processing.Histogram, [2]float64{middle.Seconds(), float64(count)})
		})
		if rate > 0 || o.Deadline > 0 {
			m.MissProbability = new(float64(r.Missed) / float64(h.Count))
		}
	}
	if paced {
		m.Underruns, m.Overruns = &r.Underruns, &r.Overruns
	}
	return m
}
