package phy

import (
	"math"

	"github.com/crx-radio/crx/internal/dsp"
)

const (
	// slopeGain and driftGain are the gains of the second-order loop that follows the
	// sample clock. They give it a damping of 0.9 and a time constant of 25 symbols,
	// which averages the noise of only four pilots.
	slopeGain = 0.08
	driftGain = 0.002

	// fadeMargin is added to the divisor of the slope's fit, which is 980 in a flat channel.
	// It matters only if the pilots have faded, and then keeps their noise out of the loop.
	fadeMargin = 50

	// maxSlopeError, in radians a subcarrier, is ten samples of timing. No clock moves so
	// far in a symbol, so a larger error comes from interference, and is ignored.
	maxSlopeError = 1

	// tinyPilotPower avoids dividing by 0 in a silent symbol. Pilots are near 1 at any level.
	tinyPilotPower = 1e-20
)

// A pilotTracker removes the errors of phase that build up after the long training.
// An error in the carrier turns all the subcarriers alike, and is measured afresh in
// each symbol. An error in the sample clock turns each in proportion to its number,
// and is followed by a loop. The zero value is ready for a frame's first symbol.
type pilotTracker struct {
	slope float64 // radians from one subcarrier to the next
	drift float64 // the slope's growth in a symbol
}

// correct removes both errors from a symbol, and updates the loop.
func (p *pilotTracker) correct(bins *spectrum, weights *[fftSize]float32, polarity float32) {
	circle := dsp.UnitCircle()
	step := toPhase(-p.slope)

	// Without the expected slope and their own signs, the pilots all show the common phase.
	var pilots [pilotCount]complex64
	var sum complex64
	for i, subcarrier := range pilotSubcarriers {
		pilot := dsp.Times(bins[bin(subcarrier)], circle.At(step*dsp.Phase(subcarrier)))
		pilots[i] = dsp.Times(pilot, complex(polarity*pilotValues[i], 0))
		sum += pilots[i]
	}
	scale := float32(1 / math.Sqrt(float64(dsp.Power(sum))+tinyPilotPower))
	common := dsp.Times(dsp.Conjugate(sum), complex(scale, 0)) // undoes that phase

	// The first half of the bins starts at subcarrier 0, and the second at -half.
	const half = fftSize / 2
	positive := bins[:half]
	negative := bins[half:]
	dsp.Rotate(positive, positive, common, circle.At(step))
	dsp.Rotate(negative, negative, dsp.Times(common, circle.At(-step*half)), circle.At(step))

	slopeError := fitSlope(&pilots, common, weights)
	if math.Abs(slopeError) < maxSlopeError {
		p.drift += driftGain * slopeError
		p.slope += slopeGain*slopeError + p.drift
	}
}

// fitSlope returns the slope of phase that is left in the pilots once they are turned
// by common, by weighted least squares. The angles are small, so a pilot's imaginary
// part stands for its angle times its weight.
func fitSlope(pilots *[pilotCount]complex64, common complex64, weights *[fftSize]float32) float64 {
	var moment, spread float32
	for i, subcarrier := range pilotSubcarriers {
		moment += float32(subcarrier) * imag(dsp.Times(pilots[i], common))
		spread += float32(subcarrier*subcarrier) * weights[bin(subcarrier)]
	}
	return float64(moment / (spread + fadeMargin))
}
