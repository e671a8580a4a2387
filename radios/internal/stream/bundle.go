package stream

import (
	"errors"

	"github.com/crx-radio/crx/radios/block"
)

func init() {
	block.Register(block.Block{
		Name:    "bundle",
		Doc:     "Makes an array of one number from each input, as for the channels of a sound file.",
		Inputs:  []block.Port{{Name: "ins", Scalar: block.Real, Many: true}},
		Outputs: []block.Port{{Name: "out", Scalar: block.Real, Vector: true}},
		Configure: func(c block.Config) (block.Design, error) {
			if len(c.In) != c.Out[0].Length {
				return block.Design{}, errors.New("its output's arrays must have an element for each input")
			}
			return block.Design{New: block.Stateless(bundle)}, nil
		},
	})
}

func bundle(f *block.Firing) {
	dst := f.Out[0].Reals()
	width := len(f.In)
	for element, in := range f.In {
		for i, x := range in.Reals() {
			dst[i*width+element] = x
		}
	}
}
