package phy

import (
	"math"

	"github.com/crx-radio/crx/internal/dsp"
)

// offsets are the two faults of a front end that are removed before anything else.
type offsets struct {
	dc        complex64 // added to every sample
	frequency float64   // of the carrier, in radians a sample
}

// remove fills dst with the corrected samples of x[from:]. The carrier's phase is
// reckoned from x[0], so that it is continuous between calls on the same x.
func (o offsets) remove(dst, x []complex64, from int) {
	for i, z := range x[from:][:len(dst)] {
		dst[i] = z - o.dc
	}
	circle := dsp.UnitCircle()
	step := toPhase(-o.frequency)
	dsp.Rotate(dst, dst, circle.At(step*dsp.Phase(from)), circle.At(step))
}

func toPhase(radians float64) dsp.Phase { return dsp.Turns(radians / (2 * math.Pi)) }

// mean estimates the DC offset of x, whose length must be a multiple of 4.
func mean(x []complex64) complex64 {
	scale := 1 / float32(len(x))
	// Double precision keeps a long sum accurate. Widening four samples at a time keeps it quick.
	var sum complex128
	for ; len(x) >= 4; x = x[4:] {
		sum += complex128((x[0] + x[1]) + (x[2] + x[3]))
	}
	return dsp.Times(complex64(sum), complex(scale, 0))
}
