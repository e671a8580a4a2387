package reports

import (
	"maps"
	"math"
	"slices"

	"github.com/crx-radio/crx/internal/results"
)

// cost is a meter's median, signed so that less is better. A reading that was
// not taken counts as the worst.
func cost(p *results.Point, meter results.Meter) float64 {
	s, ok := p.Spread(meter)
	if !ok {
		return math.Inf(1)
	} else if meter.Higher {
		return -s.Median
	}
	return s.Median
}

// unbeaten returns the points that no other matches on all four meters and
// betters on one. Points with different values of the spec's knobs are different
// radios, and do not compete; nor do those from unlike engines or machines.
func unbeaten(points []*results.Point) (front []*results.Point) {
	costs := make([][]float64, len(points))
	for i, p := range points {
		for _, s := range chiefMeters {
			costs[i] = append(costs[i], cost(p, s))
		}
		costs[i] = append(costs[i], cost(p, results.LostSamples))
	}
	for i, p := range points {
		beaten := len(p.Meters) == 0
		for j := 0; j < len(points) && !beaten; j++ {
			beaten = !slices.Equal(costs[j], costs[i]) && maps.Equal(p.Knobs.Spec, points[j].Knobs.Spec) && p.Knobs.BackEnd == points[j].Knobs.BackEnd && p.Knobs.Machine == points[j].Knobs.Machine
			for k := range costs[i] {
				beaten = beaten && costs[j][k] <= costs[i][k]
			}
		}
		if !beaten {
			front = append(front, p)
		}
	}
	return front
}

// nearlyFastest is the share of the best throughput that a recommendation keeps.
const nearlyFastest = 0.9

// recommend picks, of the unbeaten points that are nearly the fastest, the one
// with least latency, and then least memory.
func recommend(front []*results.Point) (best *results.Point) {
	fastest, loss := 0.0, math.Inf(1)
	loses := func(p *results.Point) bool { s, _ := p.Spread(results.LostSamples); return s.Median > 0 }
	if whole := slices.DeleteFunc(slices.Clone(front), loses); len(whole) > 0 {
		front = whole
	}
	for _, p := range front {
		loss = min(loss, cost(p, results.PacketLoss))
	}
	// A knob of the spec, such as noise, can make a point fast and useless.
	front = slices.DeleteFunc(slices.Clone(front), func(p *results.Point) bool { return cost(p, results.PacketLoss) > loss+0.01 })
	for _, p := range front {
		fastest = min(fastest, cost(p, results.Throughput))
	}
	order := func(p *results.Point) []float64 {
		return []float64{cost(p, results.LatencyP50), cost(p, results.Memory)}
	}
	for _, p := range front {
		if cost(p, results.Throughput) <= nearlyFastest*fastest && (best == nil || slices.Compare(order(p), order(best)) < 0) {
			best = p
		}
	}
	return best
}
