package digital

import (
	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

const (
	// dehopperBytes is the output of a firing. It leaves the clock room to slip by whole bits.
	dehopperBytes = 8
	// dehopperHistory lets a bit straddle two firings, with the early and late looks at it.
	dehopperHistory = 2 * samplesPerBit
	// lookOffset is how many samples before and after a bit those looks are taken.
	lookOffset = 3
)

func init() {
	block.Register(block.Block{
		Name: "fhss.demod",
		Doc: "Receives fhss.mod with no knowledge of its hop sequence or timing.\n" +
			"It watches every channel at once and follows the strongest. " +
			"It recovers the bit clock, so its output rate depends on the data.",
		Inputs:  block.In(block.Complex),
		Outputs: block.Out(block.Byte),
		Configure: func(block.Config) (block.Design, error) {
			return block.Design{
				In: []block.Input{
					{Rate: dehopperBytes * bitsPerByte * samplesPerBit, History: dehopperHistory, Pad: 1},
				},
				Out:        []block.Output{{Rate: dehopperBytes, Bound: dehopperBytes + 1}},
				GroupDelay: samplesPerBit,
				New: func() block.Actor {
					return &dehopper{fft: dsp.NewFFT(tones, false), next: samplesPerBit / 2}
				},
			}, nil
		},
		Traits: block.Traits{Inverse: "fhss.mod"},
	})
}

type dehopper struct {
	fft      *dsp.FFT
	next     int     // where the next bit starts in the window
	lateness float32 // evidence that the clock should move
	heard    uint32  // the latest bits on the air
	bits     uint32  // the latest bits, descrambled
	count    int     // of all bits

	shifted, bins [tones]complex64 // scratch space
}

func (d *dehopper) Fire(f *block.Firing) error {
	src := f.In[0].Complexes()
	dst := f.Out[0][:0]
	taken := len(src) - dehopperHistory
	for d.next < taken+samplesPerBit/2 {
		tone, _ := d.strongest(src[d.next:])
		bit := uint32(tone & 1)
		d.bits = d.bits<<1 | (bit ^ scramblerFeedback(d.heard))
		d.heard = d.heard<<1 | bit
		d.count++
		if d.count%bitsPerByte == 0 {
			dst = append(dst, byte(d.bits))
		}
		d.next += samplesPerBit + d.clockSlip(src)
	}
	d.next -= taken
	f.Out[0] = dst
	return nil
}

// clockSlip is an early-late gate. It returns how many samples to move the clock by.
func (d *dehopper) clockSlip(src []complex64) int {
	const floor = 1e-30 // so that silence is not 0 / 0
	_, early := d.strongest(src[d.next-lookOffset:])
	_, late := d.strongest(src[d.next+lookOffset:])
	d.lateness += (late - early) / (late + early + floor)
	switch {
	case d.lateness > 1:
		d.lateness = 0
		return 1
	case d.lateness < -1:
		d.lateness = 0
		return -1
	}
	return 0
}

// strongest returns the loudest tone in a bit's samples, and its power.
func (d *dehopper) strongest(samples []complex64) (tone int, power float32) {
	circle := dsp.UnitCircle()
	for k, z := range samples[:samplesPerBit] {
		d.shifted[k] = dsp.Times(z, circle.At(-(halfTone * dsp.Phase(k))))
	}
	d.fft.Apply(d.bins[:], d.shifted[:])
	for k, z := range d.bins {
		if p := dsp.Power(z); p > power {
			tone = k
			power = p
		}
	}
	return tone, power
}
