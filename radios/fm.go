package radios

import (
	"math"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/traits"
)

func init() {
	deviation := []Parameter{{Name: "deviation", Doc: "for a level of 1, as a share of the rate", Min: 1e-9, Max: 0.5}}
	Register(Block{
		Name: "fm.mod", Doc: "Frequency modulation: the phase turns by deviation · in[n] of a circle.",
		Parameters: deviation, Inputs: in(Real), Outputs: out(Complex),
		Configure: func(c Config) (Design, error) {
			return Design{New: func() Actor {
				var phase dsp.Phase
				return stateless(func(f *Firing) {
					dst, circle := f.Out[0].Complexes(), dsp.UnitCircle()
					for i, x := range f.In[0].Reals() {
						phase += dsp.Turns(c.Number(0) * float64(x))
						dst[i] = circle.At(phase)
					}
				})
			}}, nil
		},
		Traits: elementwise,
	})
	Register(Block{
		Name: "fm.demod", Doc: "out[n] = arg(in[n] · conj(in[n - 1])) / (2π · deviation).",
		Parameters: deviation, Inputs: in(Complex), Outputs: out(Real),
		Configure: func(c Config) (Design, error) {
			scale := float32(1 / (2 * math.Pi * c.Number(0)))
			return Design{In: []Input{{Rate: 1, History: 1}}, New: stateless(func(f *Firing) {
				dsp.Discriminate(f.Out[0].Reals(), f.In[0].Complexes(), scale)
			}).new}, nil
		},
		Traits: traits.Traits{Inverse: "fm.mod"},
	})
	constant := []Parameter{{Name: "samples", Doc: "the time constant, times the rate", Min: 1e-3, Max: 1e9}}
	Register(Block{
		Name: "deemphasis", Doc: "A one-pole low-pass filter, with a gain of 1 at 0 Hz.",
		Parameters: constant, Inputs: in(Real), Outputs: out(Real),
		Configure: func(c Config) (Design, error) {
			keep := math.Exp(-1 / c.Number(0))
			return Design{New: func() Actor {
				var level float64
				return stateless(func(f *Firing) {
					dst := f.Out[0].Reals()
					for i, x := range f.In[0].Reals() {
						level = keep*level + (1-keep)*float64(x) + 1e-30 // or silence would decay into slow subnormal numbers
						dst[i] = float32(level)
					}
				})
			}}, nil
		},
		Traits: elementwise,
	})
	Register(Block{
		Name: "preemphasis", Doc: "The filter that deemphasis undoes.",
		Parameters: constant, Inputs: in(Real), Outputs: out(Real),
		Configure: func(c Config) (Design, error) {
			keep := math.Exp(-1 / c.Number(0))
			return filter(c.In[0], 1, []float64{1 / (1 - keep), -keep / (1 - keep)})
		},
	})
}
