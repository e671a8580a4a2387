package arithmetic

import (
	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

func init() {
	block.Register(block.Block{
		Name:    "add",
		Doc:     "out[n] = a[n] + b[n], on REAL32 or COMPLEX items.\nIt ends with the shorter input.",
		Inputs:  []block.Port{{Name: "a"}, {Name: "b"}},
		Outputs: block.Out(block.Any),
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{New: block.Stateless(add)}, c.In[0].RequireFloats()
		},
		Traits: block.Traits{Elementwise: true},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("blocks_add_xx", block.Settings{
				"type": "${type}", "vlen": "${vlen}", "num_inputs": "2",
			}),
			block.Ptolemy.Counterpart("ptolemy.actor.lib.AddSubtract", block.Settings{"inputs": "plus"}),
		},
	})
}

func add(f *block.Firing) {
	dsp.Add(f.Out[0].Reals(), f.In[0].Reals(), f.In[1].Reals())
}
