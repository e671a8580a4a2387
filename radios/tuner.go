package radios

import (
	"math"
	"math/cmplx"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/traits"
)

var shiftParameter = Parameter{Name: "frequency", Doc: "as a share of the rate", Min: -0.5, Max: 0.5}

func init() {
	parameters := []Parameter{
		{Name: "factor", Doc: "wide samples for each narrow one", Min: 1, Max: 1 << 16, Whole: true},
		{Name: "frequency", Doc: "of the channel, as a share of the wide rate", Min: -0.5, Max: 0.5},
		{Name: "cutoff", Doc: "as a share of the wide rate; with 0 the filter is a Hamming window alone", Max: 0.5}, lengthParameter,
	}
	Register(Block{
		Name: "channel.select",
		Doc: "Moves a channel to 0 Hz, filters it and lowers its rate.\n" +
			"The shift is folded into the taps, and only the outputs that are kept are computed (Virtual Radios, equation 3).",
		Parameters: parameters, Inputs: in(Complex), Outputs: out(Complex),
		Configure: func(c Config) (Design, error) {
			factor, frequency, taps := int(c.Number(0)), c.Number(1), make([]complex64, int(c.Number(3)))
			// The taps are level at their middle, and the oscillator turns the rest of the way.
			middle := float64(len(taps)-1) / 2
			for i, h := range dsp.Lowpass(len(taps), c.Number(2)) {
				taps[i] = complex64(cmplx.Rect(h, 2*math.Pi*frequency*(middle-float64(i))))
			}
			s := selector{dsp.NewTuner(factor, taps), oscillator{dsp.Turns(frequency * middle), -dsp.Turns(frequency) * dsp.Phase(factor)}, len(taps) / 2}
			return Design{In: []Input{{Rate: factor, History: len(taps) - 1}}, New: func() Actor { return new(s) }}, nil
		},
		Traits: traits.Traits{Inverse: "channel.place"},
	})
	Register(Block{
		Name:       "channel.place",
		Doc:        "Raises a channel's rate, filters it and moves it from 0 Hz: the reverse of channel.select.",
		Parameters: parameters, Inputs: in(Complex), Outputs: out(Complex),
		Configure: func(c Config) (Design, error) {
			factor, response := int(c.Number(0)), dsp.Lowpass(int(c.Number(3)), c.Number(2))
			for i := range response {
				response[i] *= float64(factor)
			}
			return Design{In: []Input{{Rate: 1, History: (len(response) - 1) / factor}}, Out: []Output{{Rate: factor}}, New: func() Actor {
				interpolator, o := dsp.NewInterpolator(factor, response), oscillator{step: dsp.Turns(c.Number(1))}
				return stateless(func(f *Firing) {
					interpolator.Apply(f.Out[0].Complexes(), f.In[0].Complexes())
					o.mix(f.Out[0].Complexes())
					f.Held = len(response) / factor / 2
				})
			}}, nil
		},
	})
}

type selector struct {
	filter dsp.Tuner
	shift  oscillator
	delay  int
}

func (s *selector) Fire(f *Firing) error {
	s.filter.Apply(f.Out[0].Complexes(), f.In[0].Complexes())
	s.shift.mix(f.Out[0].Complexes())
	f.Held = s.delay
	return nil
}
