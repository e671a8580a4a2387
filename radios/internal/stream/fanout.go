package stream

import (
	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

func init() {
	block.Register(block.Block{
		Name:    "fan.out",
		Doc:     "Copies its input to every output, as in fan.out (in?, [a!, b!]).",
		Inputs:  block.In(block.Any),
		Outputs: []block.Port{{Name: "outs", Many: true}},
		Configure: func(block.Config) (block.Design, error) {
			return block.Design{New: block.Stateless(copyItems)}, nil
		},
		Traits: block.Traits{Copies: true},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("blocks_copy", block.Settings{
				"type": "${type}", "vlen": "${vlen}", "enabled": "True",
			}),
			ptolemyIdentity,
		},
	})
}

// copyItems copies the input to every output.
func copyItems(f *block.Firing) {
	for _, out := range f.Out {
		dsp.Copy(out, f.In[0])
	}
}

// ptolemyIdentity stands for a block that has no work to do in a dataflow model, where
// there is no clock and a relation fans out by itself.
var ptolemyIdentity = block.Ptolemy.Counterpart("ptolemy.actor.lib.Expression", block.Settings{"expression": "input"})
