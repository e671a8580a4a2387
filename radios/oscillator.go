package radios

import "github.com/crx-radio/crx/internal/dsp"

func init() {
	Register(Block{
		Name: "oscillator", Doc: "out[n] = e^(2πi · frequency · n).",
		Parameters: []Parameter{shiftParameter}, Outputs: out(Complex),
		Configure: func(c Config) (Design, error) {
			return Design{New: func() Actor { return &oscillator{step: dsp.Turns(c.Number(0))} }}, nil
		},
		Traits: elementwise,
	})
	Register(Block{
		Name: "mixer", Doc: "out[n] = a[n] · b[n].",
		Inputs: []Port{{Name: "a", Scalar: Complex}, {Name: "b", Scalar: Complex}}, Outputs: out(Complex),
		Configure: func(Config) (Design, error) {
			return Design{New: stateless(func(f *Firing) {
				for i, a, b, dst := 0, f.In[0].Complexes(), f.In[1].Complexes(), f.Out[0].Complexes(); i < len(dst); i++ {
					dst[i] = dsp.Times(a[i], b[i])
				}
			}).new}, nil
		},
		Traits: elementwise,
	})
	Register(Block{
		Name: "silence", Doc: "Endless zeros.", Outputs: out(Any),
		Configure: func(Config) (Design, error) {
			return Design{New: stateless(func(f *Firing) { clear(f.Out[0]) }).new}, nil
		},
		Traits: elementwise,
	})
}

type oscillator struct{ phase, step dsp.Phase }

func (o *oscillator) Fire(f *Firing) error {
	dst, circle := f.Out[0].Complexes(), dsp.UnitCircle()
	for i := range dst {
		dst[i], o.phase = circle.At(o.phase), o.phase+o.step
	}
	return nil
}

func (o *oscillator) mix(x []complex64) {
	circle, phase := dsp.UnitCircle(), o.phase
	if o.step != 0 {
		for i, z := range x {
			x[i], phase = dsp.Times(z, circle.At(phase)), phase+o.step
		}
	} else if turn := circle.At(phase); phase != 0 {
		for i, z := range x {
			x[i] = dsp.Times(z, turn)
		}
	}
	o.phase = phase
}
