package dsp

import "testing"

func BenchmarkFFT(b *testing.B) {
	eachValue(b, "n", []int{64, 1024, 8192}, func(b *testing.B, n int) {
		fft := NewFFT(n, false)
		dst := make([]complex64, n)
		src := complexInput(n)
		for b.Loop() {
			fft.Apply(dst, src)
		}
		reportSamples(b, n)
	})
}
