package stream

import "github.com/crx-radio/crx/radios/block"

func init() {
	block.Register(block.Block{
		Name:    "silence",
		Doc:     "Endless zeros.",
		Outputs: block.Out(block.Any),
		Configure: func(block.Config) (block.Design, error) {
			return block.Design{New: block.Stateless(func(f *block.Firing) { clear(f.Out[0]) })}, nil
		},
		Traits: block.Traits{Elementwise: true},
	})
}
