package digital

import (
	"math/rand/v2"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

// The hopping FSK of Bose 1999. A bit is one of 16 tones, two for each of 8 channels.
const (
	channels      = 8
	tones         = 2 * channels
	samplesPerBit = tones // so that each tone has a bin of one FFT
	bitsPerHop    = 100

	// halfTone is the turn in a sample of half the tones' spacing, by which they are all offset.
	halfTone dsp.Phase = 1 << 63 / tones
)

func init() {
	block.Register(block.Block{
		Name: "fhss.mod",
		Doc: "Continuous-phase FSK at 16 samples a bit, hopping among 8 channels every 100 bits.\n" +
			"At 1.6 MS/s that is 100 kb/s and 1,000 hops a second, on channels 200 kHz apart. The bits are scrambled.",
		Parameters: []block.Parameter{
			{Name: "seed", Doc: "of the hop sequence", Max: 1 << 53, Whole: true, Optional: true},
		},
		Inputs:  block.In(block.Byte),
		Outputs: block.Out(block.Complex),
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{
				Out: []block.Output{{Rate: bitsPerByte * samplesPerBit}},
				New: func() block.Actor {
					return &hopper{hops: rand.NewPCG(uint64(c.Real("seed")), 1), sent: 1}
				},
			}, nil
		},
	})
}

// scramblerFeedback returns the bit that the self-synchronising scrambler x^17 + x^12 + 1
// adds to the next, from those on the air so far, the latest lowest.
func scramblerFeedback(onAir uint32) uint32 { return (onAir>>16 ^ onAir>>11) & 1 }

type hopper struct {
	hops     *rand.PCG
	sent     uint32 // the latest scrambled bits
	channel  int
	bitsLeft int // on this channel
	carrier  dsp.Oscillator
}

func (h *hopper) Fire(f *block.Firing) error {
	dst := f.Out[0].Complexes()
	for _, b := range f.In[0] {
		for shift := bitsPerByte - 1; shift >= 0; shift-- {
			h.send(dst[:samplesPerBit], uint32(b>>shift)&1)
			dst = dst[samplesPerBit:]
		}
	}
	return nil
}

func (h *hopper) send(dst []complex64, bit uint32) {
	if h.bitsLeft == 0 {
		jump := 1 + int(h.hops.Uint64()%(channels-1)) // never to the same channel
		h.channel = (h.channel + jump) % channels
		h.bitsLeft = bitsPerHop
	}
	h.bitsLeft--

	scrambled := bit ^ scramblerFeedback(h.sent)
	h.sent = h.sent<<1 | scrambled
	tone := 2*h.channel + int(scrambled)
	h.carrier.Step = dsp.Phase(2*tone+1) * halfTone
	h.carrier.Fill(dst)
}
