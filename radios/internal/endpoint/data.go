package endpoint

import "github.com/crx-radio/crx/radios/block"

func init() {
	block.Register(block.Block{
		Name: "data.source",
		Doc: "The payload: what --in names, or else endless seeded random data.\n" +
			"Items other than BYTE are read raw, little-endian.",
		Outputs:   block.Out(block.Any),
		Configure: configureSource,
		Traits:    block.Traits{Role: block.PayloadIn},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("blocks_file_source", block.Settings{
				"type": "${type}", "vlen": "${vlen}", "file": "in_file", "repeat": "False",
			}),
			block.Ptolemy.Counterpart("ptolemy.actor.lib.Uniform", block.Settings{
				"lowerBound": "-1.0", "upperBound": "1.0",
			}),
			// In Ptolemy II a BYTE is an int from -128 to 127, as IntToBits and BitsToInt have it.
			{Tool: block.Ptolemy, Only: block.Byte, Steps: []block.Step{
				{Class: "ptolemy.actor.lib.Uniform", Settings: block.Settings{
					"lowerBound": "-128.0", "upperBound": "127.0",
				}},
				{Class: "ptolemy.actor.lib.conversions.Round", Name: "round"},
			}},
		},
	})
	block.Register(block.Block{
		Name:      "data.sink",
		Doc:       "The payload received: written to what --out names, or else dropped.",
		Inputs:    block.In(block.Any),
		Configure: configureSink,
		Traits:    block.Traits{Role: block.PayloadOut},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("blocks_file_sink", block.Settings{
				"type": "${type}", "vlen": "${vlen}", "file": "out_file", "unbuffered": "False",
			}),
			block.Ptolemy.Counterpart("ptolemy.actor.lib.Discard", nil),
		},
	})
}
