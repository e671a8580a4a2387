package digital

import (
	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

// pulseParameters are those of rrc.interpolate and of rrc.decimate, which undoes it.
var pulseParameters = []block.Parameter{
	{Name: "factor", Doc: "samples a symbol", Min: 2, Max: 1024, Whole: true},
	{Name: "roll.off", Doc: "excess bandwidth", Min: 0.05, Max: 1},
}

func init() {
	block.Register(block.Block{
		Name:       "rrc.interpolate",
		Doc:        "Shapes symbols with a root-raised-cosine pulse 11 symbols long, keeping their power.",
		Parameters: pulseParameters,
		Inputs:     block.In(block.Complex),
		Outputs:    block.Out(block.Complex),
		Configure: func(c block.Config) (block.Design, error) {
			factor := c.Int("factor")
			return block.Design{
				In:         []block.Input{{Rate: 1, History: dsp.PulseSpan, Pad: dsp.PulseSpan}},
				Out:        []block.Output{{Rate: factor}},
				GroupDelay: dsp.PulseSpan / 2,
				New:        func() block.Actor { return newShaper(factor, c.Real("roll.off")) },
			}, nil
		},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("interp_fir_filter_xxx", block.Settings{
				"type":   "ccf",
				"interp": "${factor}",
				"taps":   "firdes.root_raised_cosine(${factor}, ${factor}, 1, ${roll.off}, 11 * ${factor})",
			}),
			block.Ptolemy.Counterpart("ptolemy.domains.sdf.lib.RaisedCosine", block.Settings{
				"root":           "true",
				"excessBW":       "${roll.off}",
				"interpolation":  "${factor}",
				"symbolInterval": "${factor}",
				"length":         "11 * ${factor} + 1",
			}),
		},
	})
}

type shaper struct{ filter *dsp.Interpolator }

func newShaper(factor int, rollOff float64) shaper {
	response := make([]float64, dsp.PulseSpan*factor+1)
	for i := range response {
		symbolsFromPeak := float64(i)/float64(factor) - dsp.PulseSpan/2.0
		response[i] = dsp.RootRaisedCosine(symbolsFromPeak, rollOff)
	}
	return shaper{filter: dsp.NewInterpolator(factor, response)}
}

func (s shaper) Fire(f *block.Firing) error {
	s.filter.Apply(f.Out[0].Complexes(), f.In[0].Complexes())
	return nil
}
