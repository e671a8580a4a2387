package main

import "github.com/crx-radio/crx/radios/block"

func init() {
	block.Register(block.Block{
		Name: "offset",
		Doc:  "out[n] = in[n] + level, as from a receiver's own oscillator.",
		Parameters: []block.Parameter{
			{Name: "level", Doc: "to add", Kind: block.ComplexNumber, Min: -100, Max: 100, Live: true},
		},
		Inputs:  block.In(block.Complex),
		Outputs: block.Out(block.Complex),
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{New: func() block.Actor {
				o := new(offset)
				o.Retune(c)
				return o
			}}, nil
		},
		Traits: block.Traits{Elementwise: true},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("blocks_add_const_vxx", block.Settings{"type": "complex", "const": "${level}"}),
			block.Ptolemy.Counterpart("ptolemy.actor.lib.Expression", block.Settings{"expression": "input + ${level}"}),
		},
	})
}

type offset struct{ level complex64 }

func (o *offset) Retune(c block.Config) { o.level = complex64(c.Complex("level")) }

func (o *offset) Fire(f *block.Firing) error {
	dst := f.Out[0].Complexes()
	for i, z := range f.In[0].Complexes() {
		dst[i] = z + o.level
	}
	return nil
}
