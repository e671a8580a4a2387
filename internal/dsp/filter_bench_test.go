package dsp

import "testing"

// tapCounts are the lengths of a short, an ordinary and a sharp filter.
var tapCounts = []int{16, 64, 256}

// eachFactorAndLength runs a benchmark of a filter that changes the rate. A factor
// of 2 has kernels of its own, and 8 stands for the others.
func eachFactorAndLength(b *testing.B, benchmark func(b *testing.B, factor, length int)) {
	eachValue(b, "factor", []int{2, 8}, func(b *testing.B, factor int) {
		eachValue(b, "taps", tapCounts, func(b *testing.B, length int) { benchmark(b, factor, length) })
	})
}

func BenchmarkFIRReal(b *testing.B) {
	eachValue(b, "taps", tapCounts, func(b *testing.B, length int) {
		taps := realInput(length)
		dst := make([]float32, batch)
		src := realInput(batch + length)
		for b.Loop() {
			FIR(dst, src, taps, 1)
		}
		reportSamples(b, batch)
	})
}

func BenchmarkFIRComplex(b *testing.B) {
	eachValue(b, "taps", tapCounts, func(b *testing.B, length int) {
		taps := realInput(length)
		dst := make([]complex64, batch)
		src := complexInput(batch + length)
		for b.Loop() {
			FIR(Floats(dst), Floats(src), taps, 2)
		}
		reportSamples(b, batch)
	})
}

func BenchmarkDot(b *testing.B) {
	eachValue(b, "taps", tapCounts, func(b *testing.B, length int) {
		taps := realInput(length)
		src := realInput(length)
		for b.Loop() {
			Dot(taps, src)
		}
		reportSamples(b, length)
	})
}

func BenchmarkDecimator(b *testing.B) {
	eachFactorAndLength(b, func(b *testing.B, factor, length int) {
		decimator := NewDecimator(factor, realInput(length))
		dst := make([]complex64, batch/factor)
		src := complexInput(batch + length)
		for b.Loop() {
			decimator.Apply(dst, src)
		}
		reportSamples(b, batch)
	})
}

func BenchmarkTuner(b *testing.B) {
	eachFactorAndLength(b, func(b *testing.B, factor, length int) {
		taps := complexInput(length)
		for k := range length / 2 {
			taps[k] = Conjugate(taps[length-1-k])
		}
		tuner := NewTuner(factor, taps)
		dst := make([]complex64, batch/factor)
		src := complexInput(batch + length)
		for b.Loop() {
			tuner.Apply(dst, src)
		}
		reportSamples(b, batch)
	})
}

func BenchmarkInterpolator(b *testing.B) {
	eachFactorAndLength(b, func(b *testing.B, factor, length int) {
		interpolator := NewInterpolator(factor, Lowpass(length, 0.5/float64(factor)))
		dst := make([]complex64, batch)
		src := complexInput((batch + length) / factor)
		for b.Loop() {
			interpolator.Apply(dst, src)
		}
		reportSamples(b, batch)
	})
}
