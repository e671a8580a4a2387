package explore

import (
	"slices"

	"github.com/crx-radio/crx/internal/results"
)

// bisect tries enough of some sizes to find the best. With a goal on throughput, that is the smallest
// that meets the goals. With none, it is the smallest that is nearly as fast as any that meets them.
func (s *search) bisect(choices *sizeChoices, try func(*Candidate) error) error {
	if err := s.bisectOnGoals(choices, try); err != nil {
		return err
	}
	if s.hasGoal(results.Throughput) {
		return nil
	}
	return s.bisectOnSpeed(choices.scales, try)
}

// bisectOnGoals looks for a size that meets the goals, trying the knee first. It ends at the
// smallest if there is a goal on throughput, and otherwise at the nearest to the knee.
func (s *search) bisectOnGoals(choices *sizeChoices, try func(*Candidate) error) error {
	knee := choices.knee
	low := 0
	high := len(choices.scales) - 1
	for next := knee; low <= high; next = (low + high + 1) / 2 {
		c := choices.scales[next]
		if err := try(c); err != nil {
			return err
		}
		wantsSpeed := s.meetsComfortably(c) && !s.hasGoal(results.Throughput)
		switch {
		case c.Stall != nil:
			low = next + 1
		case wantsSpeed && next == knee:
			return nil
		case wantsSpeed && next < knee:
			low = next + 1
		case s.smallerMayBeBetter(c, next >= knee):
			high = next - 1
		case binding(s.goals, c.Meters).meter.Buffers == results.NoEffect && !results.FellBehind(c.Meters):
			return nil // the channel is to blame, whatever the buffers
		default:
			low = next + 1
		}
	}
	return nil
}

// bisectOnSpeed looks for the smallest size that meets the goals, and is nearly as fast as the
// fastest that has been found to.
func (s *search) bisectOnSpeed(sizes []*Candidate, try func(*Candidate) error) error {
	fastest := 0.0
	high := 0
	for i, c := range sizes {
		if c.Meters != nil && s.meetsComfortably(c) && s.usefulSpeed(c) > fastest {
			fastest = s.usefulSpeed(c)
			high = i
		}
	}
	for low := 0; low < high; {
		middle := (low + high) / 2
		c := sizes[middle]
		if err := try(c); err != nil {
			return err
		}
		if s.meetsComfortably(c) && s.usefulSpeed(c) >= nearlyFastest*fastest {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return nil
}

func (s *search) smallerMayBeBetter(c *Candidate, atOrPastKnee bool) bool {
	g := binding(s.goals, c.Meters)
	noFasterIfLarger := g.is(results.Throughput) && atOrPastKnee
	return s.meetsComfortably(c) || s.tooLarge(c) || g.meter.Buffers == results.SmallerAreBetter || noFasterIfLarger
}

// tooLarge reports whether a candidate misses a goal that smaller buffers would help.
func (s *search) tooLarge(c *Candidate) bool {
	return slices.ContainsFunc(s.goals, func(g goal) bool {
		return g.meter.Buffers == results.SmallerAreBetter && g.strain(c.Meters) > 1
	})
}
