package stream

import "github.com/crx-radio/crx/radios/block"

func init() {
	block.Register(block.Block{
		Name:   "discard",
		Doc:    "Takes items and drops them.",
		Inputs: block.In(block.Any),
		Configure: func(block.Config) (block.Design, error) {
			return block.Design{New: block.Stateless(func(*block.Firing) {})}, nil
		},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("blocks_null_sink", block.Settings{"type": "${type}", "vlen": "${vlen}"}),
			block.Ptolemy.Counterpart("ptolemy.actor.lib.Discard", nil),
		},
	})
}
