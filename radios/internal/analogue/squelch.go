package analogue

import (
	"math"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

func init() {
	block.Register(block.Block{
		Name: "squelch",
		Doc:  "Gives zeros while the power, averaged over about 100 samples, is under a level.",
		Parameters: []block.Parameter{
			{Name: "level", Doc: "from an amplitude of 1", Unit: "dB", Min: -300, Max: 300, Live: true},
		},
		Inputs:  block.In(block.Complex),
		Outputs: block.Out(block.Complex),
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{New: func() block.Actor {
				s := new(squelch)
				s.Retune(c)
				return s
			}}, nil
		},
		Traits: block.Traits{Elementwise: true},
	})
}

type squelch struct{ threshold, power float64 }

func (s *squelch) Retune(c block.Config) { s.threshold = math.Pow(10, c.Real("level")/10) }

func (s *squelch) Fire(f *block.Firing) error {
	const (
		span = 100 // samples in the mean
		// Without this floor, silence would decay into subnormal numbers, which are slow.
		floor = 1e-40
	)
	dst := f.Out[0].Complexes()
	power := s.power
	for i, z := range f.In[0].Complexes() {
		power += (float64(dsp.Power(z)) + floor - power) / span
		if power < s.threshold {
			z = 0
		}
		dst[i] = z
	}
	s.power = power
	return nil
}
