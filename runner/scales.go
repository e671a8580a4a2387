package runner

import (
	"math/bits"
	"slices"

	"github.com/crx-radio/crx/transform"
)

// Sizes that a good scale stays within.
const (
	cacheBytes   = 512 << 10 // half of a usual second-level cache
	pacedSeconds = 0.010
)

// GoodScale picks a power of two: the largest whose buffers stay in cache and,
// if the radio is paced, whose batches last no more than 10 ms. Unpaced on
// several cores it is four times that, so that handing batches over costs less.
func GoodScale(r *transform.Radio, paced bool, cores int) int {
	if cores > 1 && !paced {
		return 4 * GoodScale(r, paced, 1)
	}
	return goodScale(r, paced, true)
}

func goodScale(r *transform.Radio, paced, fuse bool) int {
	for scale := 1; ; scale *= 2 {
		next, err := newPlan(r, Knobs{Scale: 2 * scale}, fuse)
		if err != nil {
			return scale
		}
		var moving int64
		for _, b := range next.Buffers {
			moving += min(int64(b.Items)*int64(b.ItemBytes), b.Bytes)
		}
		if batch, _ := next.holds(); moving > cacheBytes || paced && batch > pacedSeconds {
			return scale
		}
	}
}

// Bounds of the default scales.
const (
	sweepPoints = 9
	sweepMemory = 64 << 20
	sweepBatch  = 0.5 // seconds
)

// defaultScales spreads powers of two from 1 to well past the caches, or to
// where latency takes too long to measure.
func defaultScales(r *transform.Radio) (scales []int) {
	// GNU Radio rounds a buffer up to a page, so less than that is all one.
	bottom := 0
	if plan, err := NewPlan(r, Knobs{}); err == nil && r.Spec.IsFlowgraph() {
		bottom = bits.Len(uint(511 / slices.Max(plan.layout.Traffic)))
	}
	top := bottom + 2
	for ; ; top++ {
		plan, err := NewPlan(r, Knobs{Scale: 1 << (top + 1)})
		if err != nil {
			break
		}
		if batch, _ := plan.holds(); plan.MemoryBytes > sweepMemory || batch > sweepBatch {
			break
		}
	}
	for power := bottom; power <= top; power += (top-bottom)/sweepPoints + 1 {
		scales = append(scales, 1<<power)
	}
	return scales
}
