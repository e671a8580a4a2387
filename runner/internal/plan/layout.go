package plan

import (
	"cmp"
	"slices"

	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

// A Layout is a graph with its schedule and buffers. Its slices are indexed as the graph's
// nodes or arcs are.
type Layout struct {
	Graph    *flow.Graph
	Schedule []sdf.Step
	// Traffic holds each arc's items in an iteration, and Rates its items in a second,
	// or 0 where nothing keeps time.
	Traffic []int64
	Rates   []float64

	// Parts gives each node its core, from 0; nil puts all on one. No arc may lead
	// to an earlier part, or cross between two if it has initial tokens.
	Parts []int
	// Fused marks the arcs that have no buffer.
	Fused []bool
	Sizes []Size
}

// A Size is an arc's buffer, in items.
type Size struct {
	// Capacity is how many may wait at once; Total adds history and spare room.
	Capacity, Total int
}

// An arc between two cores has a ring of RingSlots buffers, beside the producer's own.
const (
	RingSlots       = 4
	CrossingBuffers = RingSlots + 1
)

// schedule returns the part of a radio's layout that no knob changes.
func schedule(r *transform.Radio) (Layout, error) {
	if err := r.Fault(); err != nil {
		return Layout{}, err
	}
	steps, err := r.Analysis.Schedule()
	if err != nil {
		return Layout{}, err
	}
	traffic, err := r.Analysis.Traffic()
	if err != nil {
		return Layout{}, err
	}
	return Layout{Graph: r.Flow, Schedule: steps, Traffic: traffic, Rates: realRates(r.Flow, traffic)}, nil
}

// realRates returns each arc's items a second. The slowest clock of a component sets its pace.
func realRates(g *flow.Graph, traffic []int64) []float64 {
	component, count := g.Components()
	iterationRates := make([]float64, count)
	for node, n := range g.Nodes {
		if n.Rate == 0 {
			continue
		}
		rate := n.Rate / float64(traffic[n.FirstArc()])
		if slowest := iterationRates[component[node]]; slowest == 0 || rate < slowest {
			iterationRates[component[node]] = rate
		}
	}
	rates := make([]float64, len(g.Arcs))
	for arc, a := range g.Arcs {
		rates[arc] = iterationRates[component[a.From]] * float64(traffic[arc])
	}
	return rates
}

// PartOf returns a node's core.
func (l *Layout) PartOf(node int) int {
	if l.Parts == nil {
		return 0
	}
	return l.Parts[node]
}

// PartCount returns how many cores are used.
func (l *Layout) PartCount() int {
	if l.Parts == nil {
		return 1
	}
	return slices.Max(l.Parts) + 1
}

// Crosses reports whether an arc joins two cores.
func (l *Layout) Crosses(arc int) bool {
	a := l.Graph.Arcs[arc]
	return l.PartOf(a.From) != l.PartOf(a.To)
}

// Fastest returns the arc that carries most items in a second, or failing that, in an iteration.
func (l *Layout) Fastest() int {
	fastest := 0
	for arc := range l.Traffic {
		order := cmp.Or(cmp.Compare(l.Rates[arc], l.Rates[fastest]), cmp.Compare(l.Traffic[arc], l.Traffic[fastest]))
		if order > 0 {
			fastest = arc
		}
	}
	return fastest
}

// Rate returns the items a second of the fastest arc, or 0 if nothing keeps time.
func (l *Layout) Rate() float64 { return l.Rates[l.Fastest()] }

// stepOfNodes returns each node's place in the schedule. The nodes of a feedback loop share one.
func (l *Layout) stepOfNodes() []int {
	stepOf := make([]int, len(l.Graph.Nodes))
	for i, step := range l.Schedule {
		for _, node := range step.Actors {
			stepOf[node] = i
		}
	}
	return stepOf
}
