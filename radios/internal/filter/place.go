package filter

import (
	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

func init() {
	block.Register(block.Block{
		Name:       "channel.place",
		Doc:        "Raises a channel's rate, filters it and moves it from 0 Hz: the reverse of channel.select.",
		Parameters: channelParameters,
		Inputs:     block.In(block.Complex),
		Outputs:    block.Out(block.Complex),
		Configure: func(c block.Config) (block.Design, error) {
			factor := c.Int("factor")
			length := c.Int("length")
			return block.Design{
				In:         []block.Input{{Rate: 1, History: (length - 1) / factor}},
				Out:        []block.Output{{Rate: factor}},
				GroupDelay: length / factor / 2,
				New: func() block.Actor {
					p := new(placer)
					p.Retune(c)
					return p
				},
			}, nil
		},
	})
}

type placer struct {
	filter *dsp.Interpolator
	shift  dsp.Oscillator
}

func (p *placer) Retune(c block.Config) {
	factor := c.Int("factor")
	response := dsp.Lowpass(c.Int("length"), c.Real("cutoff"))
	for i := range response {
		response[i] *= float64(factor) // to make up for the zeros that raising the rate puts in
	}
	p.filter = dsp.NewInterpolator(factor, response)
	p.shift.Step = dsp.Turns(c.Real("frequency"))
}

func (p *placer) Fire(f *block.Firing) error {
	dst := f.Out[0].Complexes()
	p.filter.Apply(dst, f.In[0].Complexes())
	p.shift.Mix(dst)
	return nil
}
