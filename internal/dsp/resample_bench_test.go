package dsp

import "testing"

func BenchmarkResampler(b *testing.B) {
	ratios := []struct {
		name     string
		from, to float64
	}{
		{"up", 48e3, 640e3},
		{"level", 1e6, 999_999},
		{"down", 2.4e6, 640e3},
	}
	for _, ratio := range ratios {
		b.Run(ratio.name, func(b *testing.B) {
			resampler := NewResampler(ratio.from, ratio.to)
			src := complexInput(batch)
			dst := resampler.Append(nil, src)
			for b.Loop() {
				dst = resampler.Append(dst[:0], src)
			}
			reportSamples(b, max(len(src), len(dst)))
		})
	}
}
