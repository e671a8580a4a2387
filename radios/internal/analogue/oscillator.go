package analogue

import (
	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

func init() {
	block.Register(block.Block{
		Name: "oscillator",
		Doc:  "out[n] = e^(2πi · frequency · n).",
		Parameters: []block.Parameter{
			{Name: "frequency", Doc: "as a share of the rate", Min: -0.5, Max: 0.5, Live: true},
		},
		Outputs: block.Out(block.Complex),
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{New: func() block.Actor {
				o := new(oscillator)
				o.Retune(c)
				return o
			}}, nil
		},
		Traits: block.Traits{Elementwise: true},
	})
}

type oscillator struct{ phasor dsp.Oscillator }

func (o *oscillator) Retune(c block.Config) { o.phasor.Step = dsp.Turns(c.Real("frequency")) }

func (o *oscillator) Fire(f *block.Firing) error {
	o.phasor.Fill(f.Out[0].Complexes())
	return nil
}
