package phy

import (
	"slices"

	"github.com/crx-radio/crx/internal/dsp"
)

// The lengths of an OFDM symbol and its parts, in samples (17.3.2.3).
const (
	fftSize      = 64
	guardLength  = 16 // the guard interval is a copy of the symbol's end
	symbolLength = guardLength + fftSize

	symbolMicroseconds = 4
)

// Subcarriers are numbered from -maxSubcarrier to maxSubcarrier. Number 0 is
// unused, four are pilots, and the rest carry data (17.3.5.9).
const (
	maxSubcarrier = 26
	usedCount     = 2 * maxSubcarrier
	pilotCount    = 4
	dataCount     = usedCount - pilotCount
)

// A spectrum holds a value for each subcarrier, at the index that bin gives.
type spectrum [fftSize]complex64

// bin returns a subcarrier's index in an FFT, where the negative ones come last.
func bin(subcarrier int) int { return subcarrier & (fftSize - 1) }

// A waveform holds one period of a symbol's samples, with no guard interval.
type waveform [fftSize]complex64

// synthesise sets w to the sum of the subcarriers, at the level of Annex G.
func (w *waveform) synthesise(inverse *dsp.FFT, bins *spectrum) {
	inverse.Apply(w[:], bins[:])
	parts := dsp.Floats(w[:])
	dsp.Scale(parts, parts, 1.0/fftSize)
}

// The pilots' subcarriers, and their values in a symbol of positive polarity (17.3.5.8).
var (
	pilotSubcarriers = [pilotCount]int{-21, -7, 7, 21}
	pilotValues      = [pilotCount]float32{1, 1, 1, -1}
)

// dataSubcarriers are in the order in which a symbol's bits fill them.
var dataSubcarriers = listDataSubcarriers()

func listDataSubcarriers() []int {
	var list []int
	for subcarrier := -maxSubcarrier; subcarrier <= maxSubcarrier; subcarrier++ {
		if subcarrier != 0 && !slices.Contains(pilotSubcarriers[:], subcarrier) {
			list = append(list, subcarrier)
		}
	}
	return list
}

// pilotPolarities is the sign that multiplies the pilots of each symbol: the
// scrambler's sequence from a state of all ones, with 0 as +1 and 1 as -1 (17.3.5.9).
var pilotPolarities = listPilotPolarities()

func listPilotPolarities() [scramblerPeriod]float32 {
	var polarities [scramblerPeriod]float32
	s := allOnes
	for i := range polarities {
		polarities[i] = 1 - 2*float32(s.nextBit())
	}
	return polarities
}

// A frame's symbols are numbered from the end of its preamble.
const (
	signalSymbol    = 0
	firstDataSymbol = 1
)

// pilotPolarity returns the sign of the pilots in a frame's nth symbol.
func pilotPolarity(n int) float32 { return pilotPolarities[n%scramblerPeriod] }
