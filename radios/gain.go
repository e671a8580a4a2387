package radios

import "github.com/crx-radio/crx/internal/dsp"

func init() {
	Register(Block{
		Name:       "gain",
		Doc:        "out[n] = factor · in[n], on REAL32 or COMPLEX items.",
		Parameters: []Parameter{{Name: "factor", Doc: "in amplitude", Min: -1e30, Max: 1e30}},
		Inputs:     in(Any), Outputs: out(Any),
		Configure: func(c Config) (Design, error) {
			return Design{New: func() Actor { return gain(c.Number(0)) }}, needFloats(c.In[0])
		},
		Traits: elementwise,
	})
}

type gain float32

func (g gain) Factor() float32 { return float32(g) }

func (g gain) Fire(f *Firing) error {
	dsp.Scale(f.Out[0].Reals(), f.In[0].Reals(), float32(g))
	return nil
}
