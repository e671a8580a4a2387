package phy

import "github.com/crx-radio/crx/internal/dsp"

// softUnit is the size of a soft bit whose point is next to a decision boundary, on
// a subcarrier of weight 1. The outermost point of 64-QAM is at 7 units, which at
// maxWeight is 105: within dsp.MaxSoft, with some room for noise.
const softUnit = 10

// demap turns an equalised symbol into soft bits, and stores them in the order of
// the encoder's output. It leaves the punctured ones alone.
//
// A soft bit is the point's distance from the nearest boundary at which that bit
// changes, and is positive for a 1. On each axis of the Gray code (17.3.5.7), the
// first bit is the sign, and each later one is 1 where the one before it is in doubt.
func demap(soft []int16, bins *spectrum, weights *[fftSize]float32, m *Mode) {
	scale := softUnit / m.qam.Unit
	positions := m.positions
	width := m.qam.Bits
	for _, subcarrier := range dataSubcarriers {
		point := bins[bin(subcarrier)]
		i := saturate(real(point) * scale)
		q := saturate(imag(point) * scale)

		// The equaliser has scaled the constellation by the subcarrier's weight.
		spacing := int16(2*softUnit*weights[bin(subcarrier)] + 0.5)

		switch width {
		case bpsk:
			soft[positions[0]] = i
		case qpsk:
			soft[positions[0]] = i
			soft[positions[1]] = q
		case qam16:
			soft[positions[0]] = i
			soft[positions[1]] = spacing - abs(i)
			soft[positions[2]] = q
			soft[positions[3]] = spacing - abs(q)
		case qam64:
			to := positions[:qam64] // one bounds check for all six
			innerI := 2*spacing - abs(i)
			innerQ := 2*spacing - abs(q)
			soft[to[0]] = i
			soft[to[1]] = innerI
			soft[to[2]] = spacing - abs(innerI)
			soft[to[3]] = q
			soft[to[4]] = innerQ
			soft[to[5]] = spacing - abs(innerQ)
		}
		positions = positions[width:]
	}
}

// saturate limits a coordinate to ±dsp.MaxSoft. Since no weight exceeds maxWeight,
// the soft bits that demap derives from it are within that range too.
func saturate(x float32) int16 { return int16(min(max(int32(x), -dsp.MaxSoft), dsp.MaxSoft)) }

func abs(x int16) int16 { return max(x, -x) }
