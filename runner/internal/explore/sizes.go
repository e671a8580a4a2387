package explore

import (
	"context"
	"maps"
	"slices"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner/internal/host"
	"github.com/crx-radio/crx/runner/internal/plan"
)

// finestFraction is the divisor of an iteration that gives the smallest buffers that are tried.
const finestFraction = 256

// sizeChoices are one variant's buffer sizes on some cores, smallest first. As they grow, so do
// memory, latency and reconfiguration time, and so does throughput as far as the knee.
type sizeChoices struct {
	scales []*Candidate
	// knee is the index of the last of those whose buffers fit the cache.
	knee int
	// fractions of an iteration are kept apart. They can add to latency, as the source then works ahead.
	fractions []*Candidate
	// beforePruning counts those that prediction has ruled out too.
	beforePruning int
}

// sizesFor plans the sizes to try. It leaves out those that prediction rules out, but keeps the
// smallest of each kind, so that there is always a nearest point.
func (s *search) sizesFor(ctx context.Context, planner *plan.Planner, base results.Settings) (*sizeChoices, error) {
	scales, fractions, err := s.knobsToTry(ctx, planner, base)
	if err != nil {
		return nil, err
	}
	sizes := &sizeChoices{beforePruning: len(scales) + len(fractions)}
	sizes.scales, err = s.candidates(planner, scales, base.Spec)
	if len(sizes.scales) == 0 {
		return nil, err
	}
	sizes.fractions, _ = s.candidates(planner, fractions, base.Spec) // they are only a last resort

	largestCachedScale := 2 * planner.GoodScale(false, base.Cores)
	for i, c := range sizes.scales {
		if c.Plan.Knobs.Scale <= largestCachedScale {
			sizes.knee = i
		}
	}
	return sizes, nil
}

// knobsToTry returns the scales that were asked for, or else powers of two and fractions of an iteration.
func (s *search) knobsToTry(
	ctx context.Context, planner *plan.Planner, base results.Settings,
) (scales, fractions []results.Knobs, err error) {
	if s.Own[results.ScaleKnob.Name] != nil {
		for _, settings := range s.Own.Cross([]results.Settings{base}, results.ScaleKnob) {
			scales = append(scales, settings.Knobs)
		}
		return scales, nil, nil
	}
	usual := defaultScales(planner)
	for knobs := base.Knobs; knobs.Scale <= slices.Max(usual); knobs.Scale *= 2 {
		if knobs.Scale >= usual[0] {
			scales = append(scales, knobs)
		}
	}
	if host.TraitsOf(planner).ExactBuffers {
		fractions, err = fractionsOf(ctx, planner, base.Knobs)
	}
	return scales, fractions, err
}

// fractionsOf returns knobs for each different fraction of an iteration, smallest first.
func fractionsOf(ctx context.Context, planner *plan.Planner, base results.Knobs) ([]results.Knobs, error) {
	whole, err := planner.Plan(results.Knobs{})
	if err != nil {
		return nil, err
	}
	var fractions []results.Knobs
	for divisor := int64(finestFraction); divisor > 1; divisor /= 2 {
		knobs := base
		knobs.Buffers, err = whole.Fraction(ctx, divisor)
		if err != nil {
			return nil, err
		}
		fractions = append(fractions, knobs)
	}
	return slices.CompactFunc(fractions, func(a, b results.Knobs) bool { return maps.Equal(a.Buffers, b.Buffers) }), nil
}

// candidates plans each of some knobs. The error is that of the last one which has no plan.
func (s *search) candidates(planner *plan.Planner, all []results.Knobs, set map[string]string) ([]*Candidate, error) {
	var candidates []*Candidate
	var refusal error
	for _, knobs := range all {
		p, err := planner.Plan(knobs)
		if err != nil {
			refusal = err
			continue
		}
		if len(candidates) == 0 || !s.ruledOut(p) {
			candidates = append(candidates, &Candidate{Plan: p, Set: set})
		}
	}
	return candidates, refusal
}

// ruledOut predicts that a plan cannot meet the goals. Its memory is known exactly, and the first
// item of its longest batch waits for a good part of it.
func (s *search) ruledOut(p *plan.Plan) bool {
	if !host.TraitsOf(p.Planner).ExactBuffers {
		return false
	}
	tooMuchMemory := s.hasGoal(results.Memory) && float64(p.MemoryBytes) > s.Limits[results.Memory.Key]
	tooSlow := s.hasGoal(results.LatencyP99) && p.BatchSeconds()/2 > s.Limits[results.LatencyP99.Key]
	return tooMuchMemory || tooSlow
}

// searchSizes tries fractions only if the least scale is too large.
func (s *search) searchSizes(ctx context.Context, sizes *sizeChoices) error {
	if err := s.bisect(ctx, sizes.scales, sizes.knee); err != nil {
		return err
	}
	least := sizes.scales[0]
	if least.Meters == nil || !s.tooLarge(least) {
		return nil
	}
	return s.bisect(ctx, sizes.fractions, len(sizes.fractions)-1)
}

// bisect finds the smallest size that meets the goals, trying the knee first.
func (s *search) bisect(ctx context.Context, sizes []*Candidate, knee int) error {
	low := 0
	high := len(sizes) - 1
	for next := knee; low <= high; next = (low + high + 1) / 2 {
		c := sizes[next]
		if err := s.try(ctx, c); err != nil {
			return err
		}
		switch {
		case s.goodEnough(c, next < knee):
			return nil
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

// goodEnough reports whether smaller sizes are not worth trying. With no goal on throughput the
// best is wanted, and below the knee it only falls.
func (s *search) goodEnough(c *Candidate, belowKnee bool) bool {
	isFraction := c.Plan.Knobs.Buffers != nil
	return s.meetsComfortably(c) && !s.hasGoal(results.Throughput) && (belowKnee || isFraction)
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
