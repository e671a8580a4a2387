package main

import (
	"testing"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/radios/block/blocktest"
)

func TestBlocksKeepTheContract(t *testing.T) {
	args := blocktest.Args{"call.sign": "M0CRX", "payload": "16"}
	packets, err := blocktest.Run(blocktest.Case{Block: "beacon.encode", Args: args})
	if err != nil {
		t.Fatal(err)
	}
	signal := packets[0]
	for i := 0; i < len(signal); i += 100 {
		signal[i] ^= 1 // so that the tolerance and the counters matter
	}

	for _, c := range []blocktest.Case{
		{Block: "beacon.encode", Args: args},
		{Block: "beacon.decode", Args: args, Input: []block.Window{signal}, Retune: blocktest.Args{"tolerance": "1"}},
		{Block: "offset", Args: blocktest.Args{"level": "1+2i"}, Retune: blocktest.Args{"level": "-0.5"}},
	} {
		if err := blocktest.Check(c); err != nil {
			t.Error(err)
		}
	}
}
