package phy

import (
	"math/cmplx"

	"github.com/crx-radio/crx/internal/dsp"
)

const (
	// detectWindow is how many samples are compared with those one period later. Four
	// periods average out the noise, and fit several times into the field's ten.
	detectWindow = 4 * shortPeriod
	detectLength = detectWindow + shortPeriod

	// minRepetition is the squared correlation above which samples are taken to repeat.
	// Short training reaches it at an SNR of about 1 dB; white noise averages 1/detectWindow.
	minRepetition = 0.3

	// roundingFloor is the energy, relative to the DC offset's power, below which samples
	// are taken to be constant. Rounding leaves a residue in those that repeats perfectly.
	roundingFloor = 1e-10
)

// detectShortTraining reports whether x[:detectLength] repeats as the short training
// field does, whatever its level. If so, it returns a first estimate of the offsets.
//
// It correlates the samples with those one period later (Schmidl and Cox, 1997). The
// size of the result shows how well they repeat, and its angle how far the carrier turned.
func detectShortTraining(x []complex64) (coarse offsets, found bool) {
	dc := mean(x[:detectLength])
	var centred [detectLength]complex64
	for i := range centred {
		centred[i] = x[i] - dc
	}

	earlier := centred[:detectWindow]
	later := centred[shortPeriod:]
	energy := float64(dsp.Energy(earlier)) + float64(dsp.Energy(later))
	if energy <= roundingFloor*float64(dsp.Power(dc)) {
		return offsets{}, false
	}

	correlation := complex128(dsp.Correlate(later, earlier).Conjugate())
	correlation *= complex(2/energy, 0) // its size is now at most 1
	repetition := real(correlation)*real(correlation) + imag(correlation)*imag(correlation)
	if repetition > minRepetition { // false if any sample is not a number
		return offsets{dc: dc, frequency: cmplx.Phase(correlation) / shortPeriod}, true
	}
	return offsets{}, false
}
