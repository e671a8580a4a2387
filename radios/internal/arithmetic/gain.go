package arithmetic

import (
	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

func init() {
	block.Register(block.Block{
		Name:       "gain",
		Doc:        "out[n] = factor · in[n], on REAL32 or COMPLEX items.",
		Parameters: []block.Parameter{{Name: "factor", Doc: "in amplitude", Min: -1e30, Max: 1e30, Live: true}},
		Inputs:     block.In(block.Any),
		Outputs:    block.Out(block.Any),
		Configure: func(c block.Config) (block.Design, error) {
			newGain := func() block.Actor {
				g := new(gain)
				g.Retune(c)
				return g
			}
			return block.Design{New: newGain}, c.In[0].RequireFloats()
		},
		Traits: block.Traits{Elementwise: true},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("blocks_multiply_const_xx", block.Settings{
				"type": "${type}", "vlen": "${vlen}", "const": "${factor}",
			}),
			block.Ptolemy.Counterpart("ptolemy.actor.lib.Scale", block.Settings{"factor": "${factor}"}),
		},
	})
}

type gain struct{ factor float32 }

func (g *gain) Retune(c block.Config) { g.factor = float32(c.Real("factor")) }

func (g *gain) Fire(f *block.Firing) error {
	dsp.Scale(f.Out[0].Reals(), f.In[0].Reals(), g.factor)
	return nil
}

func (g *gain) Merge(next block.Actor) block.Actor {
	alone := &cascade{factors: []float32{g.factor}}
	return alone.Merge(next)
}

// A cascade is gains in a row, which keeps each number in a register from the first to the
// last. The factors are not multiplied together, as that would round differently.
type cascade struct{ factors []float32 }

func (c *cascade) Merge(next block.Actor) block.Actor {
	g, ok := next.(*gain)
	if !ok {
		return nil
	}
	c.factors = append(c.factors, g.factor)
	return c
}

func (c *cascade) Fire(f *block.Firing) error {
	dsp.Cascade(f.Out[0].Reals(), f.In[0].Reals(), c.factors)
	return nil
}
