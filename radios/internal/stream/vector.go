package stream

import "github.com/crx-radio/crx/radios/block"

func init() {
	block.Register(block.Block{
		Name:    "to.vector",
		Doc:     "Gathers samples into arrays, of the length that the output's channel declares.",
		Inputs:  block.In(block.Complex),
		Outputs: []block.Port{{Name: "out", Scalar: block.Complex, Vector: true}},
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{In: []block.Input{{Rate: c.Out[0].Length}}, New: block.Stateless(copyItems)}, nil
		},
	})
	block.Register(block.Block{
		Name:    "to.stream",
		Doc:     "Sends each array's samples in turn.",
		Inputs:  []block.Port{{Name: "in", Scalar: block.Complex, Vector: true}},
		Outputs: block.Out(block.Complex),
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{Out: []block.Output{{Rate: c.In[0].Length}}, New: block.Stateless(copyItems)}, nil
		},
	})
}
