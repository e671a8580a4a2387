package digital

import "github.com/crx-radio/crx/radios/block"

// bitsPerByte is a rate, as streams of bits are packed, most significant first.
const bitsPerByte = 8

// The other tools work on single bits, so a counterpart starts or ends with one of these.
var (
	gnuRadioUnpack = block.Step{Class: "blocks_unpack_k_bits_bb", Name: "bits", Settings: block.Settings{"k": "8"}}
	gnuRadioPack   = block.Step{Class: "blocks_pack_k_bits_bb", Name: "bytes", Settings: block.Settings{"k": "8"}}

	ptolemyUnpack = block.Step{
		Class: "ptolemy.domains.sdf.lib.IntToBits", Name: "bits", Settings: block.Settings{"numberOfBits": "8"},
	}
	ptolemyPack = block.Step{
		Class: "ptolemy.domains.sdf.lib.BitsToInt", Name: "bytes", Settings: block.Settings{"numberOfBits": "8"},
	}
)

func ptolemyExpression(name, expression string) block.Step {
	return block.Step{
		Class: "ptolemy.actor.lib.Expression", Name: name, Settings: block.Settings{"expression": expression},
	}
}
