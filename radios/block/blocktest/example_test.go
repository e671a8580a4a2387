package blocktest_test

import (
	"fmt"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/radios/block/blocktest"
)

// A summer gives the running sum of its bytes. Its fault is to start again in each batch.
type summer struct{}

func (summer) Fire(f *block.Firing) error {
	var sum byte
	for i, b := range f.In[0] {
		sum += b
		f.Out[0][i] = sum
	}
	return nil
}

func init() {
	block.Register(block.Block{
		Name:    "running.sum",
		Inputs:  block.In(block.Byte),
		Outputs: block.Out(block.Byte),
		Configure: func(block.Config) (block.Design, error) {
			return block.Design{New: func() block.Actor { return summer{} }}, nil
		},
	})
}

func ExampleCheck() {
	fmt.Println(blocktest.Check(blocktest.Case{Block: "running.sum", Input: []block.Window{{1, 2, 3}}}))
	// Output:
	// running.sum: fired once in each call, and not in large batches, output 0 differs from byte 1 (it has 3 bytes, against 3)
}

func ExampleRun() {
	fmt.Println(blocktest.Run(blocktest.Case{Block: "running.sum", Input: []block.Window{{1, 2, 3}}}))
	// Output: [[1 3 6]] <nil>
}
