package dsp

import "testing"

// bpskInput returns n samples of a signal that repeats one block of random BPSK symbols,
// with root-raised-cosine pulses. Giving a Clock the same samples again continues it.
func bpskInput(n, sps int, rollOff float64) []complex64 {
	random := fixedRandom()
	var symbols [ClockBlock]float64
	for i := range symbols {
		symbols[i] = float64(2*random.IntN(2) - 1)
	}
	samples := make([]complex64, n)
	for i := range samples {
		t := float64(i)/float64(sps) + PulseSpan/2
		var sum float64
		for k := i / sps; k <= i/sps+PulseSpan; k++ {
			sum += symbols[k%ClockBlock] * RootRaisedCosine(t-float64(k), rollOff)
		}
		samples[i] = complex(float32(sum), 0)
	}
	return samples
}

// A Clock measures the timing in every block until it has settled, and then in one of four.
// Silence keeps it measuring, and so shows the cost of its filters at their busiest.
func BenchmarkClock(b *testing.B) {
	const rollOff = 0.35
	eachValue(b, "sps", []int{2, 4, 8}, func(b *testing.B, sps int) {
		run := func(b *testing.B, src []complex64) {
			clock := NewClock(sps, rollOff)
			for b.Loop() {
				clock.Block(src)
			}
			reportSamples(b, ClockBlock*sps)
		}
		n := ClockHistory(sps) + ClockBlock*sps
		b.Run("settled", func(b *testing.B) { run(b, bpskInput(n, sps, rollOff)) })
		b.Run("silent", func(b *testing.B) { run(b, make([]complex64, n)) })
	})
}
