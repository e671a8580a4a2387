package phy

import "math"

// The layout of the preamble, in samples (17.3.3).
const (
	shortPeriod = 16 // of the short training field
	shortLength = 10 * shortPeriod

	longGuardLength   = 2 * guardLength
	longSymbolsLength = 2 * fftSize // the same symbol twice, with no guard between
	longLength        = longGuardLength + longSymbolsLength

	longSymbolsStart = shortLength + longGuardLength
	preambleLength   = shortLength + longLength
)

// The signs of the training symbols' subcarriers, from the lowest to the highest.
const (
	shortSigns = "00+000-000+000-000-000+0000000-000-000+000+000+000+00"
	longSigns  = "++--++-+-++++++--++-+-++++0+--++-+-+-----++--+-+-++++"
)

// shortTraining returns the subcarriers of the short training symbol.
func shortTraining() *spectrum {
	// This level gives its 12 subcarriers the power of the usual 52.
	level := float32(math.Sqrt(13.0 / 6))
	return trainingSpectrum(shortSigns, complex(level, level))
}

// longTraining returns the subcarriers of the long training symbol.
func longTraining() *spectrum { return trainingSpectrum(longSigns, 1) }

func trainingSpectrum(signs string, value complex64) *spectrum {
	var bins spectrum
	for i, sign := range signs {
		switch sign {
		case '+':
			bins[bin(i-maxSubcarrier)] = value
		case '-':
			bins[bin(i-maxSubcarrier)] = -value
		}
	}
	return &bins
}
