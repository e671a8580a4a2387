package gnuradio

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/runner/internal/plan"
)

// metersOf turns the reply to a run into meters.
func metersOf(p *plan.Plan, r *reply, deadline time.Duration) results.Meters {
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
		BitErrors:        r.BitErrors,
		BitsCompared:     r.BitsCompared,
		Underruns:        r.Underruns,
		Overruns:         r.Overruns,
	}
	addProcessing(&m, p, r, deadline)
	if p.Rate() > 0 {
		m.RealtimeFactor = new(m.SamplesPerSecond / p.Rate())
	}
	if r.Whole && r.Sent != nil && r.Good != nil {
		m.PacketsLost = new(*r.Sent - *r.Good) // none is still in flight
	}

	var allocatedBytes int64
	for _, b := range p.Buffers {
		if seconds, seen := r.Queued[b.Arc]; seen {
			m.Queued = append(m.Queued, results.Member{Key: b.Arc, Value: fmt.Appendf(nil, "%.4g", seconds)})
		}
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

// addProcessing gives the time spent on a batch, and the share of batches that missed the deadline. With
// none given, that is as long as a batch lasts.
func addProcessing(m *results.Meters, p *plan.Plan, r *reply, deadline time.Duration) {
	if deadline == 0 && p.Rate() > 0 {
		deadline = time.Duration(float64(r.BatchItems) / p.Rate() * float64(time.Second))
	}
	var times engine.Histogram
	missed := 0
	for _, batches := range r.Batches {
		each := time.Duration(batches.Seconds * float64(time.Second))
		for range batches.Count {
			times.Add(each)
		}
		if each > deadline {
			missed += batches.Count
		}
	}
	if times.Count == 0 {
		return
	}
	m.Processing = times.Processing()
	if deadline > 0 {
		m.MissProbability = new(float64(missed) / float64(times.Count))
	}
}
