package frontend

import (
	"math"

	"github.com/crx-radio/crx/internal/dsp"
)

const (
	// absurdMagnitude is the least that cannot be part of a sample. Its power would
	// swamp a receiver's loops.
	absurdMagnitude = 1 << 40
	// plausibleEnergy is less than the energy of any batch that holds an absurd
	// number, by a factor of 2 that allows for rounding.
	plausibleEnergy = absurdMagnitude * absurdMagnitude / 2

	float32SignBit = 1 << 31
)

// zeroBadNumbers puts 0 in place of each I or Q that is NaN, infinite or absurdly
// large, and returns how many there were.
func zeroBadNumbers(samples []complex64) (count int64) {
	// Summing the energy is far quicker than looking at each number. One NaN makes
	// the sum NaN, for which the comparison is false.
	if dsp.Energy(samples) < plausibleEnergy {
		return 0
	}

	// Without their signs, the bits of floats are in order of magnitude, with the
	// infinity and then the NaNs above all others.
	leastBad := math.Float32bits(absurdMagnitude)
	numbers := dsp.Floats(samples)
	for i, x := range numbers {
		if math.Float32bits(x)&^float32SignBit >= leastBad {
			numbers[i] = 0
			count++
		}
	}
	return count
}
