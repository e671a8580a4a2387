package stream

import "github.com/crx-radio/crx/radios/block"

func init() {
	block.Register(block.Block{
		Name: "delay",
		Doc: "out[n] = in[n - items], with zeros at first.\n" +
			"The zeros are tokens on its output, which is what lets a feedback loop start.",
		Parameters: []block.Parameter{{Name: "items", Doc: "length of the delay", Max: 1 << 28, Whole: true}},
		Inputs:     block.In(block.Any),
		Outputs:    block.Out(block.Any),
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{
				Out: []block.Output{{Rate: 1, Initial: c.Int("items")}},
				New: block.Stateless(copyItems),
			}, nil
		},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("blocks_delay", block.Settings{
				"type": "${type}", "vlen": "${vlen}", "delay": "${items}",
			}),
			block.Ptolemy.Counterpart("ptolemy.domains.sdf.lib.SampleDelay", block.Settings{
				"initialOutputs": "repeat(${items}, 0)",
			}),
		},
	})
}
