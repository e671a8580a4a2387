package filter

import (
	"math"
	"math/cmplx"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

// channelParameters are those of channel.select and of channel.place, which it undoes.
var channelParameters = []block.Parameter{
	{Name: "factor", Doc: "wide samples for each narrow one", Min: 1, Max: 1 << 16, Whole: true},
	{Name: "frequency", Doc: "of the channel, as a share of the wide rate", Min: -0.5, Max: 0.5, Live: true},
	{
		Name: "cutoff", Doc: "as a share of the wide rate; with 0 the filter is a Hamming window alone",
		Max: 0.5, Live: true,
	},
	lengthParameter,
}

func init() {
	block.Register(block.Block{
		Name: "channel.select",
		Doc: "Moves a channel to 0 Hz, filters it and lowers its rate.\n" +
			"The shift is folded into the taps, and only the outputs that are kept are computed " +
			"(Virtual Radios, equation 3).",
		Parameters: channelParameters,
		Inputs:     block.In(block.Complex),
		Outputs:    block.Out(block.Complex),
		Configure: func(c block.Config) (block.Design, error) {
			var model selector
			model.Retune(c)
			return block.Design{
				In:         []block.Input{{Rate: c.Int("factor"), History: c.Int("length") - 1}},
				GroupDelay: c.Int("length") / 2,
				New:        func() block.Actor { return new(model) },
			}, nil
		},
		Traits: block.Traits{Inverse: "channel.place"},
	})
}

// A selector filters at the channel's own frequency, and then shifts only the outputs to 0 Hz.
type selector struct {
	filter dsp.Tuner
	shift  dsp.Oscillator
	// The taps are real at their middle, as dsp.Tuner needs. The shift makes up for that
	// with this much of its phase.
	middlePhase dsp.Phase
}

func (s *selector) Retune(c block.Config) {
	factor := c.Int("factor")
	frequency := c.Real("frequency")
	taps := make([]complex64, c.Int("length"))
	middle := float64(len(taps)-1) / 2
	for i, h := range dsp.Lowpass(len(taps), c.Real("cutoff")) {
		taps[i] = complex64(cmplx.Rect(h, 2*math.Pi*frequency*(middle-float64(i))))
	}
	s.filter = dsp.NewTuner(factor, taps)

	middlePhase := dsp.Turns(frequency * middle)
	s.shift.Phase += middlePhase - s.middlePhase
	s.shift.Step = -dsp.Turns(frequency) * dsp.Phase(factor)
	s.middlePhase = middlePhase
}

func (s *selector) Fire(f *block.Firing) error {
	dst := f.Out[0].Complexes()
	s.filter.Apply(dst, f.In[0].Complexes())
	s.shift.Mix(dst)
	return nil
}
