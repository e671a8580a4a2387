package radios

import "github.com/crx-radio/crx/internal/dsp"

func init() {
	Register(Block{
		Name:   "add",
		Doc:    "out[n] = a[n] + b[n], on REAL32 or COMPLEX items.\nIt ends with the shorter input.",
		Inputs: []Port{{Name: "a"}, {Name: "b"}}, Outputs: out(Any),
		Configure: func(c Config) (Design, error) {
			return Design{New: stateless(func(f *Firing) {
				dsp.Add(f.Out[0].Reals(), f.In[0].Reals(), f.In[1].Reals())
			}).new}, needFloats(c.In[0])
		},
		Traits: elementwise,
	})
}
