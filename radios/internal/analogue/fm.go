package analogue

import (
	"math"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

var fmParameters = []block.Parameter{
	{Name: "deviation", Doc: "for a level of 1, as a share of the rate", Min: 1e-9, Max: 0.5, Live: true},
}

func init() {
	block.Register(block.Block{
		Name:       "fm.mod",
		Doc:        "Frequency modulation: the phase turns by deviation · in[n] of a circle.",
		Parameters: fmParameters,
		Inputs:     block.In(block.Real),
		Outputs:    block.Out(block.Complex),
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{New: func() block.Actor {
				m := new(fmModulator)
				m.Retune(c)
				return m
			}}, nil
		},
		Traits: block.Traits{Elementwise: true},
	})
	block.Register(block.Block{
		Name:       "fm.demod",
		Doc:        "out[n] = arg(in[n] · conj(in[n - 1])) / (2π · deviation).",
		Parameters: fmParameters,
		Inputs:     block.In(block.Complex),
		Outputs:    block.Out(block.Real),
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{
				In: []block.Input{{Rate: 1, History: 1}},
				New: func() block.Actor {
					d := new(fmDemodulator)
					d.Retune(c)
					return d
				},
			}, nil
		},
		Traits: block.Traits{Inverse: "fm.mod"},
	})
}

type fmModulator struct {
	deviation float64
	phase     dsp.Phase
}

func (m *fmModulator) Retune(c block.Config) { m.deviation = c.Real("deviation") }

func (m *fmModulator) Fire(f *block.Firing) error {
	dst := f.Out[0].Complexes()
	circle := dsp.UnitCircle()
	for i, x := range f.In[0].Reals() {
		m.phase += dsp.Turns(m.deviation * float64(x))
		dst[i] = circle.At(m.phase)
	}
	return nil
}

type fmDemodulator struct{ levelPerRadian float32 }

func (d *fmDemodulator) Retune(c block.Config) {
	d.levelPerRadian = float32(1 / (2 * math.Pi * c.Real("deviation")))
}

func (d *fmDemodulator) Fire(f *block.Firing) error {
	dsp.Discriminate(f.Out[0].Reals(), f.In[0].Complexes(), d.levelPerRadian)
	return nil
}
