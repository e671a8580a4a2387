package digital

import "github.com/crx-radio/crx/radios/block"

func init() {
	block.Register(block.Block{
		Name:    "dbpsk.mod",
		Doc:     "Differential BPSK: each 1 bit turns the phase by 180 degrees.",
		Inputs:  block.In(block.Byte),
		Outputs: block.Out(block.Complex),
		Traits:  block.Traits{Chain: []string{"differential.encoder", "bpsk.map"}},
	})
	block.Register(block.Block{
		Name:    "dbpsk.demod",
		Doc:     "A coherent receiver for dbpsk.mod's symbols, as rrc.decimate yields them.",
		Inputs:  block.In(block.Complex),
		Outputs: block.Out(block.Byte),
		Traits:  block.Traits{Chain: []string{"bpsk.carrier", "bpsk.slice", "differential.decoder"}},
	})
}
