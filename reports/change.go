package reports

import (
	"math"
	"slices"

	"github.com/crx-radio/crx/internal/results"
)

// What a comparison finds of a meter.
const (
	unchanged = "unchanged"
	regressed = "regressed"
	improved  = "improved"
	// undecided is for a change past the threshold that has too few repeats to be tested.
	undecided = "undecided"
)

// A change is one meter at one point, or at all together.
type change struct {
	Point string `json:"point"`
	// Knobs is nil for all points together.
	Knobs *results.Settings `json:"knobs,omitempty"`
	Meter string            `json:"meter"`
	// Old and New are medians; over all points, the geometric mean of those.
	Old float64 `json:"old"`
	New float64 `json:"new"`
	// P is adjusted for the number of comparisons, and nil where there is no test.
	P         *float64 `json:"p"`
	Threshold float64  `json:"threshold"`
	Verdict   string   `json:"verdict"`

	meter results.Meter
	// shift is the logarithm of the factor by which the meter has worsened.
	shift float64
}

func newChange(meter results.Meter, point string) *change {
	return &change{Point: point, Meter: meter.Key, Threshold: meter.Guard.Threshold, meter: meter}
}

// changesOf returns a meter's change at each point. If several of those could be tested, it
// adds one for them together.
func changesOf(meter results.Meter, matches []match) []*change {
	var changes, tested []*change
	var pairs []pair
	for _, m := range matches {
		before := m.before.Values(meter)
		after := m.after.Values(meter)
		if len(before) == 0 || len(after) == 0 {
			continue
		}
		logs := pair{before: logCosts(meter, before), after: logCosts(meter, after)}
		one := newChange(meter, m.label)
		one.Knobs = &m.before.Knobs
		one.Old = results.Median(before)
		one.New = results.Median(after)
		one.shift = logs.shift()
		changes = append(changes, one)
		if logs.testable() && !meter.Exact {
			one.P = new(logs.welch())
			tested = append(tested, one)
			pairs = append(pairs, logs)
		}
	}
	if len(tested) > 1 {
		overall := meanChange(meter, tested)
		overall.P = new(alignedRanks(pairs))
		changes = append(changes, overall)
	}
	return changes
}

// meanChange returns the geometric mean of a meter's changes at several points.
func meanChange(meter results.Meter, changes []*change) *change {
	mean := newChange(meter, "all points")
	mean.Old = 1
	mean.New = 1
	weight := 1 / float64(len(changes))
	for _, one := range changes {
		mean.Old *= math.Pow(one.Old, weight)
		mean.New *= math.Pow(one.New, weight)
		mean.shift += one.shift * weight
	}
	return mean
}

// leastReading stands in for a reading of 0, whose logarithm would not be finite.
const leastReading = 1e-300

// logCosts returns the logarithms of readings, signed so that more is worse, least first.
func logCosts(meter results.Meter, readings []float64) []float64 {
	var logs []float64
	for _, reading := range readings {
		x := math.Log(max(reading+meter.Guard.Floor, leastReading))
		if meter.Higher {
			x = -x
		}
		logs = append(logs, x)
	}
	slices.Sort(logs)
	return logs
}

// judge returns the verdict on a change, at a level of significance.
func (c *change) judge(alpha float64) string {
	mayBeChance := c.P != nil && *c.P > alpha
	switch {
	case c.size() <= c.Threshold || mayBeChance:
		return unchanged
	case c.P == nil && !c.meter.Exact:
		return undecided
	case c.shift > 0:
		return regressed
	}
	return improved
}

// size returns the difference between the readings, as a share of the better one.
func (c *change) size() float64 {
	if c.meter.Higher {
		return -math.Expm1(-math.Abs(c.shift))
	}
	return math.Expm1(math.Abs(c.shift))
}
