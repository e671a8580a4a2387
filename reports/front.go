package reports

import (
	"maps"
	"math"
	"slices"

	"github.com/crx-radio/crx/internal/results"
)

// chiefMeters returns those on which points are ranked, and that trends follow.
func chiefMeters() []results.Meter {
	return filter(results.AllMeters, func(m results.Meter) bool { return m.Plot.Chief })
}

// cost is a meter's median, signed so that less is better. A reading that was
// not taken counts as the worst.
func cost(p *results.Point, meter results.Meter) float64 {
	spread, measured := p.Spread(meter)
	switch {
	case !measured:
		return math.Inf(1)
	case meter.Higher:
		return -spread.Median
	}
	return spread.Median
}

func costs(p *results.Point, meters ...results.Meter) []float64 {
	var all []float64
	for _, meter := range meters {
		all = append(all, cost(p, meter))
	}
	return all
}

// unbeaten returns the Pareto front: the measured points that no competitor matches on every
// chief meter and on lost samples, and betters on one.
func unbeaten(points []*results.Point) []*results.Point {
	meters := append(chiefMeters(), results.LostSamples)
	pointCosts := make([][]float64, len(points))
	for i, p := range points {
		pointCosts[i] = costs(p, meters...)
	}
	isBeaten := func(i int) bool {
		for j, other := range points {
			if dominates(pointCosts[j], pointCosts[i]) && compete(points[i].Knobs, other.Knobs) {
				return true
			}
		}
		return false
	}
	var front []*results.Point
	for i, p := range points {
		if len(p.Meters) > 0 && !isBeaten(i) {
			front = append(front, p)
		}
	}
	return front
}

// dominates reports whether no cost in a is above that in b, and one is below.
func dominates(a, b []float64) bool {
	for i := range a {
		if a[i] > b[i] {
			return false
		}
	}
	return !slices.Equal(a, b)
}

// compete reports whether two points are ways to run one radio on one system. Different values
// of the spec's knobs make different radios.
func compete(a, b results.Settings) bool {
	for _, knob := range results.AllKnobs {
		if knob.Unlike && knob.Get(a) != knob.Get(b) {
			return false
		}
	}
	return a.Machine == b.Machine && maps.Equal(a.Spec, b.Spec)
}

const (
	// throughputMargin is the share of the best throughput that a recommendation may give up for
	// less latency. The last few per cent take far larger buffers.
	throughputMargin = 0.1
	// packetLossMargin is how much more of the packets than the best point a recommendation may
	// lose. It is above 0, so that a stray packet does not decide.
	packetLossMargin = 0.01
)

// recommended picks, of the unbeaten points that are nearly the fastest, the one with least
// latency, and then least memory. It is nil if nothing was measured.
func (r *Report) recommended() *results.Point {
	candidates := r.front()
	if lossless := filter(candidates, losesNoSamples); len(lossless) > 0 {
		candidates = lossless
	}

	// A knob of the spec, such as noise, can make a point fast and useless.
	mostLoss := leastCost(candidates, results.PacketLoss) + packetLossMargin
	candidates = filter(candidates, func(p *results.Point) bool { return cost(p, results.PacketLoss) <= mostLoss })

	// Throughput's costs are negative, so a smaller share of the best is a greater cost.
	slowest := (1 - throughputMargin) * min(leastCost(candidates, results.Throughput), 0)
	candidates = filter(candidates, func(p *results.Point) bool { return cost(p, results.Throughput) <= slowest })

	if len(candidates) == 0 {
		return nil
	}
	preference := []results.Meter{results.LatencyP50, results.Memory}
	return slices.MinFunc(candidates, func(a, b *results.Point) int {
		return slices.Compare(costs(a, preference...), costs(b, preference...))
	})
}

func losesNoSamples(p *results.Point) bool {
	lost, _ := p.Spread(results.LostSamples) // with no front end, none are lost
	return lost.Median <= 0
}

func leastCost(points []*results.Point, meter results.Meter) float64 {
	least := math.Inf(1)
	for _, p := range points {
		least = min(least, cost(p, meter))
	}
	return least
}
