package engine

import (
	"iter"
	"math/bits"
	"time"

	"github.com/crx-radio/crx/internal/results"
)

// Buckets are spaced like floating-point numbers, 128 to an octave.
const (
	mantissaBits = 7
	buckets      = (64 - mantissaBits) << mantissaBits
)

// A Histogram holds any number of durations in fixed memory, each within 0.4%.
type Histogram struct {
	Count    int64
	Min, Max time.Duration

	counts []int64 // nil until the first is added
}

// Add counts a duration. One below 0 counts as 0.
func (h *Histogram) Add(d time.Duration) {
	d = max(d, 0)
	if h.counts == nil {
		h.counts = make([]int64, buckets)
	}
	if h.Count == 0 {
		h.Min = d
	}
	h.counts[bucketOf(d)]++
	h.Count++
	h.Min = min(h.Min, d)
	h.Max = max(h.Max, d)
}

// clear empties it, and keeps its memory.
func (h *Histogram) clear() {
	if h.Count > 0 {
		clear(h.counts[bucketOf(h.Min) : bucketOf(h.Max)+1])
	}
	*h = Histogram{counts: h.counts}
}

func bucketOf(d time.Duration) int {
	shift := max(bits.Len64(uint64(d))-mantissaBits-1, 0)
	return shift<<mantissaBits + int(d>>shift)
}

// middleOf returns the duration in the middle of a bucket, within those that were added.
func (h *Histogram) middleOf(bucket int) time.Duration {
	shift := max(bucket>>mantissaBits-1, 0)
	start := time.Duration(bucket-shift<<mantissaBits) << shift
	width := time.Duration(1) << shift
	return min(max(start+width/2, h.Min), h.Max)
}

// merge adds another's durations, and may take over its memory.
func (h *Histogram) merge(other *Histogram) {
	if other.Count == 0 {
		return
	}
	if h.Count == 0 {
		*h = *other
		return
	}
	for bucket, count := range other.counts {
		h.counts[bucket] += count
	}
	h.Count += other.Count
	h.Min = min(h.Min, other.Min)
	h.Max = max(h.Max, other.Max)
}

// Quantile returns the least duration that the given share do not exceed.
func (h *Histogram) Quantile(share float64) time.Duration {
	var seen int64
	for bucket, count := range h.counts {
		seen += count
		if count > 0 && float64(seen) >= share*float64(h.Count) {
			return h.middleOf(bucket)
		}
	}
	return h.Max
}

// Coarse yields the durations in eight groups to an octave, shortest first: each group's
// middle, and its count.
func (h *Histogram) Coarse() iter.Seq2[time.Duration, int64] {
	const groupBuckets = 1 << mantissaBits / 8
	return func(yield func(time.Duration, int64) bool) {
		for first := 0; first < len(h.counts); first += groupBuckets {
			var total int64
			for _, count := range h.counts[first : first+groupBuckets] {
				total += count
			}
			if total > 0 && !yield(h.middleOf(first+groupBuckets/2), total) {
				return
			}
		}
	}
}

// Quantiles returns those that the meters give.
func (h *Histogram) Quantiles() results.Latency {
	return results.Latency{P50: h.Quantile(0.5).Seconds(), P99: h.Quantile(0.99).Seconds(), Max: h.Max.Seconds()}
}

// Processing returns it as the meter of the time spent on a batch.
func (h *Histogram) Processing() *results.Processing {
	p := &results.Processing{Latency: h.Quantiles()}
	for middle, count := range h.Coarse() {
		p.Histogram = append(p.Histogram, [2]float64{middle.Seconds(), float64(count)})
	}
	return p
}
