package engine

import (
	"syscall"
	"time"
)

// A Reading is what a run measured.
type Reading struct {
	// Items crossed each arc in all. Of the fastest arc's, Samples crossed in Elapsed.
	Items   []int64
	Samples int64
	Elapsed time.Duration
	// Batch is each block's mean time for a batch, Firing its seconds for one, and
	// Work its seconds in all, as its timed firings imply.
	Batch        []time.Duration
	Firing, Work []float64
	// Chains are the engine's; a fused one's times are at its last node.
	Chains [][]int
	// CPU is the cores that the program kept busy, on average.
	CPU float64

	Latency Histogram
	// Processing holds each part's time for each batch; Missed were over the deadline.
	Processing          Histogram
	Missed              int64
	Underruns, Overruns int64
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func (e *Engine) reading(samples int64, elapsed time.Duration) *Reading {
	r := &Reading{Samples: samples, Elapsed: elapsed, Chains: e.chains}
	for _, q := range e.producing {
		r.Items = append(r.Items, q.written)
	}
	for node, a := range e.actors {
		if a.id != node {
			a = &actor{}
		}
		firing := a.timedTotal.Seconds() / float64(max(a.timedFirings, 1))
		r.Batch = append(r.Batch, a.timedTotal/time.Duration(max(a.timedCalls, 1)))
		r.Firing, r.Work = append(r.Firing, firing), append(r.Work, firing*float64(a.firings))
	}
	var early Histogram
	for _, p := range e.crew.parts {
		r.Latency.merge(&p.steadyLatency)
		early.merge(&p.anyLatency)
		r.Processing.merge(&p.processing)
		r.Missed, r.Underruns, r.Overruns = r.Missed+p.missed, r.Underruns+p.underruns, r.Overruns+p.overruns
	}
	if r.Latency.Count == 0 {
		r.Latency = early
	}
	return r
}

// Fastest returns the arc that carries most items a second, or in an iteration.
func (l *Layout) Fastest() (arc int) {
	for i := range l.Traffic {
		if l.Rates[i] > l.Rates[arc] || l.Rates[i] == l.Rates[arc] && l.Traffic[i] > l.Traffic[arc] {
			arc = i
		}
	}
	return arc
}
