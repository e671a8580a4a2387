package digital

import (
	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

func init() {
	block.Register(block.Block{
		Name: "bpsk.carrier",
		Doc: "Recovers the gain, carrier frequency and phase of BPSK symbols, leaving them at ±1.\n" +
			"The polarity is arbitrary, so the data should be coded differentially.",
		Inputs:  block.In(block.Complex),
		Outputs: block.Out(block.Complex),
		Configure: func(block.Config) (block.Design, error) {
			return block.Design{
				In:  []block.Input{{Rate: dsp.CarrierBlock, History: dsp.CarrierHistory, Pad: 1}},
				Out: []block.Output{{Rate: dsp.CarrierBlock}},
				New: func() block.Actor { return new(carrierRecovery) },
			}, nil
		},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("digital_costas_loop_cc", block.Settings{"w": "0.0628", "order": "2"}),
		},
	})
}

type carrierRecovery struct{ carrier dsp.Carrier }

func (r *carrierRecovery) Fire(f *block.Firing) error {
	src := f.In[0].Complexes()
	dst := f.Out[0].Complexes()
	for start := 0; start < len(dst); start += dsp.CarrierBlock {
		r.carrier.Block(dst[start:], src[start:])
	}
	return nil
}
