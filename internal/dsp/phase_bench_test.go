package dsp

import "testing"

func BenchmarkTurns(b *testing.B) {
	dst := make([]Phase, batch)
	src := realInput(batch)
	for b.Loop() {
		for i, x := range src {
			dst[i] = Turns(float64(x))
		}
	}
	reportSamples(b, batch)
}

// The phase runs on from batch to batch, as an oscillator's does, and so visits the whole table.
func BenchmarkCircleAt(b *testing.B) {
	circle := UnitCircle()
	dst := make([]complex64, batch)
	step := Turns(0.1234567)
	var phase Phase
	for b.Loop() {
		for i := range dst {
			dst[i] = circle.At(phase)
			phase += step
		}
	}
	reportSamples(b, batch)
}

func BenchmarkConjugate(b *testing.B) {
	dst := make([]complex64, batch)
	src := complexInput(batch)
	for b.Loop() {
		for i, z := range src {
			dst[i] = Conjugate(z)
		}
	}
	reportSamples(b, batch)
}

func BenchmarkPower(b *testing.B) {
	dst := make([]float32, batch)
	src := complexInput(batch)
	for b.Loop() {
		for i, z := range src {
			dst[i] = Power(z)
		}
	}
	reportSamples(b, batch)
}

func BenchmarkAngle(b *testing.B) {
	dst := make([]float64, batch)
	src := complexInput(batch)
	for b.Loop() {
		for i, z := range src {
			dst[i] = Angle(z)
		}
	}
	reportSamples(b, batch)
}

func BenchmarkDiscriminate(b *testing.B) {
	eachSize(b, func(b *testing.B, n int) {
		dst := make([]float32, n)
		src := complexInput(n + 1)
		for b.Loop() {
			Discriminate(dst, src, 1)
		}
		reportSamples(b, n)
	})
}

func BenchmarkOscillatorFill(b *testing.B) {
	dst := make([]complex64, batch)
	o := Oscillator{Step: Turns(0.1234567)}
	for b.Loop() {
		o.Fill(dst)
	}
	reportSamples(b, batch)
}

func BenchmarkOscillatorMix(b *testing.B) {
	src := complexInput(batch)
	samples := make([]complex64, batch)
	o := Oscillator{Step: Turns(0.1234567)}
	for b.Loop() {
		copy(samples, src) // or rounding would build up until they were no longer ordinary numbers
		o.Mix(samples)
	}
	reportSamples(b, batch)
}
