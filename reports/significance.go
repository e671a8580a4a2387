package reports

import (
	"cmp"
	"math"
	"slices"

	"golang.org/x/perf/benchmath"
	"gonum.org/v1/gonum/stat"

	"github.com/crx-radio/crx/internal/results"
)

// A pair is the logarithms of one meter's readings, before and after, least first.
// They are signed so that more is worse.
type pair struct{ before, after []float64 }

// shift is how far the median has moved, or the best reading if that has moved less
// far the same way. Other work on a machine spoils some readings, and seldom all.
func (p pair) shift() float64 {
	ofMedian := results.Median(p.after) - results.Median(p.before)
	ofBest := p.after[0] - p.before[0]
	if ofMedian*ofBest <= 0 {
		return 0 // they do not agree on the direction
	}
	return math.Copysign(min(math.Abs(ofMedian), math.Abs(ofBest)), ofMedian)
}

// testable reports whether both sides have the repeats to show their noise.
func (p pair) testable() bool { return len(p.before) > 1 && len(p.after) > 1 }

// welch returns the probability of so large a difference by chance, by Welch's t-test.
func (p pair) welch() float64 {
	// The test is undefined with no variance, but then any difference is certain.
	if allEqual(p.before) && allEqual(p.after) && p.before[0] != p.after[0] {
		return 0
	}
	return benchmath.AssumeNormal.Compare(sampleOf(p.before), sampleOf(p.after)).P
}

func allEqual(sorted []float64) bool { return sorted[0] == sorted[len(sorted)-1] }

func sampleOf(values []float64) *benchmath.Sample {
	return benchmath.NewSample(slices.Clone(values), &benchmath.DefaultThresholds)
}

// alignedRanks tests all points at once: each is centred on its own mean, and the rest
// is a rank test (Hodges and Lehmann 1962), which a few wild readings do not upset.
func alignedRanks(pairs []pair) float64 {
	var centred pair
	for _, p := range pairs {
		mean := stat.Mean(slices.Concat(p.before, p.after), nil)
		for _, x := range p.before {
			centred.before = append(centred.before, x-mean)
		}
		for _, x := range p.after {
			centred.after = append(centred.after, x-mean)
		}
	}
	return benchmath.AssumeNothing.Compare(sampleOf(centred.before), sampleOf(centred.after)).P
}

// families is how many families of tests share a comparison's chance of a false finding: those
// of single points, and those over all points.
const families = 2

// holm adjusts the probabilities of one family of tests for their number (Holm 1979).
func holm(probabilities []*float64) {
	slices.SortStableFunc(probabilities, func(a, b *float64) int { return cmp.Compare(*a, *b) })
	previous := 0.0
	for i, p := range probabilities {
		factor := float64(families * (len(probabilities) - i))
		adjusted := min(factor*(*p), 1)
		*p = max(adjusted, previous) // adjusting must not change their order
		previous = *p
	}
}
