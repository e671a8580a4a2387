package arithmetic

import (
	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

func init() {
	block.Register(block.Block{
		Name:    "mixer",
		Doc:     "out[n] = a[n] · b[n].",
		Inputs:  []block.Port{{Name: "a", Scalar: block.Complex}, {Name: "b", Scalar: block.Complex}},
		Outputs: block.Out(block.Complex),
		Configure: func(block.Config) (block.Design, error) {
			return block.Design{New: block.Stateless(mix)}, nil
		},
		Traits: block.Traits{Elementwise: true},
	})
}

func mix(f *block.Firing) {
	a := f.In[0].Complexes()
	b := f.In[1].Complexes()
	dst := f.Out[0].Complexes()
	for i := range dst {
		dst[i] = dsp.Times(a[i], b[i])
	}
}
