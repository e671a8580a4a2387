package radios

import (
	"math"

	"github.com/crx-radio/crx/internal/dsp"
)

func init() {
	Register(Block{
		Name: "squelch", Doc: "Gives zeros while the power, averaged over about 100 samples, is under a level.",
		Parameters: []Parameter{{Name: "level", Doc: "in dB from an amplitude of 1", Min: -300, Max: 300}},
		Inputs:     in(Complex), Outputs: out(Complex),
		Configure: func(c Config) (Design, error) {
			level := math.Pow(10, c.Number(0)/10)
			return Design{New: func() Actor {
				var power float64
				return stateless(func(f *Firing) {
					dst := f.Out[0].Complexes()
					for i, z := range f.In[0].Complexes() {
						if power += (float64(dsp.Power(z)) + 1e-40 - power) / 100; power < level {
							z = 0
						}
						dst[i] = z
					}
				})
			}}, nil
		},
		Traits: elementwise,
	})
}
