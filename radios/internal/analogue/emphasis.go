package analogue

import (
	"math"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/radios/internal/filter"
)

var emphasisParameters = []block.Parameter{
	{Name: "samples", Doc: "the time constant, times the rate", Min: 1e-3, Max: 1e9, Live: true},
}

func init() {
	block.Register(block.Block{
		Name:       "deemphasis",
		Doc:        "A one-pole low-pass filter, with a gain of 1 at 0 Hz.",
		Parameters: emphasisParameters,
		Inputs:     block.In(block.Real),
		Outputs:    block.Out(block.Real),
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{New: func() block.Actor { return &deemphasis{pole: emphasisPole(c)} }}, nil
		},
		Traits: block.Traits{Elementwise: true},
	})
	block.Register(block.Block{
		Name:       "preemphasis",
		Doc:        "The filter that deemphasis undoes.",
		Parameters: emphasisParameters,
		Inputs:     block.In(block.Real),
		Outputs:    block.Out(block.Real),
		Configure: func(c block.Config) (block.Design, error) {
			return filter.FIR(c, 1, preemphasisResponse)
		},
	})
}

// emphasisPole returns the share of de-emphasis's output that is left after one sample.
func emphasisPole(c block.Config) float64 { return math.Exp(-1 / c.Real("samples")) }

// preemphasisResponse has a zero where de-emphasis has its pole.
func preemphasisResponse(c block.Config) []float64 {
	pole := emphasisPole(c)
	return []float64{1 / (1 - pole), -pole / (1 - pole)}
}

type deemphasis struct{ pole, level float64 }

func (d *deemphasis) Retune(c block.Config) { d.pole = emphasisPole(c) }

func (d *deemphasis) Fire(f *block.Firing) error {
	// Without this floor, silence would decay into subnormal numbers, which are slow.
	const floor = 1e-30
	dst := f.Out[0].Reals()
	level := d.level
	for i, x := range f.In[0].Reals() {
		level = d.pole*level + (1-d.pole)*float64(x) + floor
		dst[i] = float32(level)
	}
	d.level = level
	return nil
}
