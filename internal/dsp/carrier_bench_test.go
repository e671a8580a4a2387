package dsp

import "testing"

// A Carrier searches for the frequency in every block of noise, and only tracks it in a signal.
func BenchmarkCarrier(b *testing.B) {
	run := func(b *testing.B, src []complex64) {
		var carrier Carrier
		dst := make([]complex64, CarrierBlock)
		for b.Loop() {
			carrier.Block(dst, src)
		}
		reportSamples(b, CarrierBlock)
	}
	noise := complexInput(CarrierHistory + CarrierBlock)
	symbols := make([]complex64, len(noise))
	for i, z := range noise {
		symbols[i] = 0.6 + 0.8i
		if real(z) < 0 {
			symbols[i] = -symbols[i]
		}
	}
	b.Run("searching", func(b *testing.B) { run(b, noise) })
	b.Run("tracking", func(b *testing.B) { run(b, symbols) })
}
