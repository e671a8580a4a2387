package radios

import "github.com/crx-radio/crx/internal/dsp"

func init() {
	Register(Block{
		Name:   "fan.out",
		Doc:    "Copies its input to every output, as in fan.out (in?, [a!, b!]).",
		Inputs: in(Any), Outputs: []Port{{Name: "outs", Many: true}},
		Configure: func(Config) (Design, error) { return Design{New: copier.new}, nil },
	})
}

var copier = stateless(func(f *Firing) {
	for _, w := range f.Out {
		dsp.Copy(w, f.In[0])
	}
})
