package plan

import (
	"slices"

	"github.com/crx-radio/crx/internal/results"
)

// A good scale stays within these.
const (
	cacheBytes        = 512 << 10 // half of a usual second-level cache
	pacedBatchSeconds = 0.010     // too short for a person to notice
	// crossingFactor makes batches longer on several cores, so that handing them over costs less.
	crossingFactor = 4
)

// GoodScale picks a power of two: the largest whose buffers stay in cache and, if the radio is
// paced, whose batches are short. Unpaced on several cores it is larger.
func (p *Planner) GoodScale(paced bool, cores int) int {
	scale := p.cachedScale(paced, true)
	if cores > 1 && !paced {
		return crossingFactor * scale
	}
	return scale
}

// Unfused returns a plan for one core, at a good scale, in which each block can be timed apart.
func (p *Planner) Unfused() (*Plan, error) {
	return p.plan(results.Knobs{Scale: p.cachedScale(false, false)}, false)
}

func (p *Planner) cachedScale(paced, fuse bool) int {
	for scale := 1; ; scale *= 2 {
		next, err := p.plan(results.Knobs{Scale: 2 * scale}, fuse)
		if err != nil || next.workingBytes() > cacheBytes || paced && next.BatchSeconds() > pacedBatchSeconds {
			return scale
		}
	}
}

// workingBytes counts the memory that each pass goes through. A delay's tokens mostly lie still.
func (p *Plan) workingBytes() int64 {
	var total int64
	for _, b := range p.Buffers {
		total += min(int64(b.Items)*int64(b.ItemBytes), b.Bytes)
	}
	return total
}

// The default scales of a sweep stay within these, but there are always three.
const (
	sweepScales       = 9
	sweepMemory       = 64 << 20 // well past the caches
	sweepBatchSeconds = 0.5      // past which latency takes too long to measure
)

// SweepScales returns powers of two that are worth measuring. At the first, the busiest
// arc holds at least some items.
func (p *Planner) SweepScales(leastItems int) []int {
	lowest := 0
	for slices.Max(p.schedule.Traffic)<<lowest < int64(leastItems) {
		lowest++
	}
	highest := lowest + 2
	for p.worthMeasuring(1 << (highest + 1)) {
		highest++
	}
	var scales []int
	stride := (highest-lowest)/sweepScales + 1
	for power := lowest; power <= highest; power += stride {
		scales = append(scales, 1<<power)
	}
	return scales
}

func (p *Planner) worthMeasuring(scale int) bool {
	plan, err := p.Plan(results.Knobs{Scale: scale})
	return err == nil && plan.MemoryBytes <= sweepMemory && plan.BatchSeconds() <= sweepBatchSeconds
}
