package phy

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/crx-radio/crx/internal/dsp"
)

// An impairment returns what a channel or a front end makes of the samples x.
type impairment func(x []complex64) []complex64

func gain(k complex64) impairment {
	return func(x []complex64) []complex64 {
		y := make([]complex64, len(x))
		dsp.Turn(y, x, k)
		return y
	}
}

func dcOffset(dc complex64) impairment {
	return func(x []complex64) []complex64 {
		y := slices.Clone(x)
		for i := range y {
			y[i] += dc
		}
		return y
	}
}

func carrierOffset(hertz float64) impairment {
	const sampleRate = 20e6
	return func(x []complex64) []complex64 {
		y := slices.Clone(x)
		for i := range y {
			y[i] *= complex64(cmplx.Rect(1, 2*math.Pi*hertz*float64(i)/sampleRate))
		}
		return y
	}
}

// clockOffset makes the receiver's sample clock fast by that many parts in a million.
func clockOffset(ppm float64) impairment {
	return func(x []complex64) []complex64 {
		resampler := dsp.NewResampler(1e6, 1e6+ppm)
		return resampler.Flush(resampler.Append(nil, x))
	}
}

// echo adds a second path, which is delay samples longer and k times as strong.
func echo(delay int, k complex64) impairment {
	return func(x []complex64) []complex64 {
		y := slices.Concat(x, make([]complex64, delay))
		for i, z := range x {
			y[i+delay] += k * z
		}
		return y
	}
}

// noise adds white noise that is that many decibels below a Transmitter's power.
func noise(random *rand.Rand, decibels float64) impairment {
	deviation := math.Sqrt(sentPower / 2 * math.Pow(10, -decibels/10))
	return func(x []complex64) []complex64 {
		y := slices.Clone(x)
		for i := range y {
			y[i] += complex64(complex(deviation*random.NormFloat64(), deviation*random.NormFloat64()))
		}
		return y
	}
}
