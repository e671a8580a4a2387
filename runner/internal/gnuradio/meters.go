package gnuradio

import (
	"fmt"
	"maps"
	"slices"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner/internal/plan"
)

// metersOf turns the reply to a run into meters.
func metersOf(p *plan.Plan, r *reply) results.Meters {
	m := results.Meters{
		MemoryBytes:      r.Memory,
		Latency:          r.Latency,
		ComputeLatency:   r.Batch,
		Samples:          r.Samples,
		Seconds:          r.Seconds,
		SinkItems:        r.SinkItems,
		SamplesPerSecond: float64(r.Samples) / r.Seconds,
		CPUUse:           &r.CPU,
		PacketsSent:      r.Sent,
		PacketsGood:      r.Good,
		PacketsLost:      r.Damaged,
	}
	if p.Rate() > 0 {
		m.RealtimeFactor = new(m.SamplesPerSecond / p.Rate())
	}
	if r.Whole && r.Sent != nil && r.Good != nil {
		m.PacketsLost = new(*r.Sent - *r.Good) // none is still in flight
	}

	var allocatedBytes int64
	for _, b := range p.Buffers {
		if items, seen := r.Allocated[b.Arc]; seen {
			m.Allocated = append(m.Allocated, results.Member{Key: b.Arc, Value: fmt.Append(nil, items)})
			allocatedBytes += int64(items * b.ItemBytes)
		}
	}
	if m.MemoryBytes <= 0 { // the system does not list its mappings
		m.MemoryBytes = allocatedBytes
	}

	work := 1e-12 // so that a run with no work does not divide by 0
	for _, seconds := range r.Work {
		work += seconds
	}
	for _, name := range slices.Sorted(maps.Keys(r.Work)) {
		m.AddShare(name, r.Work[name]/work)
	}
	return m
}
