package dsp

import (
	"slices"
	"testing"
)

func BenchmarkTimes(b *testing.B) {
	dst := make([]complex64, batch)
	src := complexInput(batch)
	for b.Loop() {
		for i, z := range src {
			dst[i] = Times(z, 0.6+0.8i)
		}
	}
	reportSamples(b, batch)
}

func BenchmarkScale(b *testing.B) {
	eachSize(b, func(b *testing.B, n int) {
		dst := make([]float32, n)
		src := realInput(n)
		for b.Loop() {
			Scale(dst, src, 0.5)
		}
		reportSamples(b, n)
	})
}

func BenchmarkCascade(b *testing.B) {
	eachValue(b, "factors", []int{2, 8, 32}, func(b *testing.B, count int) {
		dst := make([]float32, batch)
		src := realInput(batch)
		factors := slices.Repeat([]float32{0.9}, count)
		for b.Loop() {
			Cascade(dst, src, factors)
		}
		reportSamples(b, batch)
	})
}

func BenchmarkAdd(b *testing.B) {
	eachSize(b, func(b *testing.B, n int) {
		dst := make([]float32, n)
		x := realInput(n)
		y := realInput(n)
		for b.Loop() {
			Add(dst, x, y)
		}
		reportSamples(b, n)
	})
}

func BenchmarkMultiply(b *testing.B) {
	eachSize(b, func(b *testing.B, n int) {
		dst := make([]complex64, n)
		x := complexInput(n)
		y := complexInput(n)
		for b.Loop() {
			Multiply(dst, x, y)
		}
		reportSamples(b, n)
	})
}

func BenchmarkTurn(b *testing.B) {
	eachSize(b, func(b *testing.B, n int) {
		dst := make([]complex64, n)
		src := complexInput(n)
		for b.Loop() {
			Turn(dst, src, 0.6+0.8i)
		}
		reportSamples(b, n)
	})
}

func BenchmarkRotate(b *testing.B) {
	eachSize(b, func(b *testing.B, n int) {
		dst := make([]complex64, n)
		src := complexInput(n)
		for b.Loop() {
			Rotate(dst, src, 1, 0.6+0.8i)
		}
		reportSamples(b, n)
	})
}

func BenchmarkCorrelate(b *testing.B) {
	eachSize(b, func(b *testing.B, n int) {
		x := complexInput(n)
		y := complexInput(n)
		for b.Loop() {
			Correlate(x, y)
		}
		reportSamples(b, n)
	})
}

func BenchmarkEnergy(b *testing.B) {
	eachSize(b, func(b *testing.B, n int) {
		src := complexInput(n)
		for b.Loop() {
			Energy(src)
		}
		reportSamples(b, n)
	})
}

func BenchmarkSplit(b *testing.B) {
	eachSize(b, func(b *testing.B, n int) {
		even := make([]complex64, n/2)
		odd := make([]complex64, n/2)
		src := complexInput(n)
		for b.Loop() {
			Split(even, odd, src)
		}
		reportSamples(b, n)
	})
}

func BenchmarkSigns(b *testing.B) {
	eachSize(b, func(b *testing.B, n int) {
		dst := make([]byte, n/8)
		src := complexInput(n)
		for b.Loop() {
			Signs(dst, src)
		}
		reportSamples(b, n)
	})
}
