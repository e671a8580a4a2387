package dsp

import "testing"

func BenchmarkGaussian(b *testing.B) {
	eachSize(b, func(b *testing.B, n int) {
		gaussian := NewGaussian(1, 1)
		dst := make([]float32, n)
		for b.Loop() {
			gaussian.Fill(dst)
		}
		reportSamples(b, n)
	})
}
