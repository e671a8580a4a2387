package dsp

import "testing"

func BenchmarkRootRaisedCosine(b *testing.B) {
	dst := make([]float64, batch)
	for b.Loop() {
		for i := range dst {
			t := PulseSpan * (float64(i)/batch - 0.5)
			dst[i] = RootRaisedCosine(t, 0.35)
		}
	}
	reportSamples(b, batch)
}
