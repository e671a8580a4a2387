package blocktest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/crx-radio/crx/radios/block"
)

// A ramp adds a number to each byte, which grows by a step. It keeps the contract,
// unless it is given a fault.
type ramp struct {
	fault       string
	step, level byte
	items       int
	garbage     []byte
}

func (r *ramp) Retune(c block.Config) {
	if r.fault != "ignores its new value" {
		r.step = byte(c.Int("step"))
	}
	if r.fault == "forgets its state" {
		r.level = 7
	}
}

func (r *ramp) ReadMeter(string) (float64, bool) { return float64(r.items), true }

func (r *ramp) Fire(f *block.Firing) error {
	in, out := f.In[0], f.Out[0]
	if r.fault == "clears its output first" {
		clear(out)
	}
	for i := range in {
		r.level += r.step
		if r.fault != "skips zeros" || in[i] != 0 {
			out[i] = in[i] + r.level
		}
	}
	r.items += len(in)
	switch r.fault {
	case "restarts in each batch":
		r.level = 0
	case "counts batches":
		r.items++
	case "counts down":
		r.items = -1
	case "allocates":
		r.garbage = make([]byte, 100)
	case "writes to its input":
		in[0]++
	case "grows its window":
		f.Out[0] = append(out, 0)
	case "slides its window":
		f.Out[0] = out[1:]
	case "drops an item":
		f.Out[0] = out[:len(out)-1]
	case "never moves":
		f.In[0], f.Out[0] = nil, nil
	case "overruns":
		_ = out[len(out)]
	}
	return nil
}

func init() {
	for name, traits := range map[string]block.Traits{
		"ramp":             {},
		"elementwise.ramp": {Elementwise: true},
		"sending.ramp":     {Packets: block.SendsPackets},
	} {
		block.Register(block.Block{
			Name: name,
			Parameters: []block.Parameter{
				{Name: "fault", Kind: block.Text},
				{Name: "step", Max: 255, Whole: true, Live: true},
			},
			Inputs:  block.In(block.Byte),
			Outputs: block.Out(block.Byte),
			Configure: func(c block.Config) (block.Design, error) {
				newRamp := func() block.Actor { return &ramp{fault: c.Text("fault"), step: byte(c.Int("step"))} }
				return block.Design{New: newRamp}, nil
			},
			Traits: traits,
			Meters: []block.Meter{{Name: "items", Counter: true}},
		})
	}
}

func TestCheckFindsEachFault(t *testing.T) {
	tests := []struct{ block, fault, want string }{
		{"ramp", "", "<nil>"},
		{"elementwise.ramp", "", "<nil>"},
		{"ramp", "restarts in each batch", "fired once in each call"},
		{"ramp", "skips zeros", "output 0 differs"},
		{"ramp", "counts batches", "its counters are"},
		{"ramp", "counts down", "the counter items falls"},
		{"ramp", "allocates", "it allocates"},
		{"ramp", "writes to its input", "it writes to input 0"},
		{"ramp", "grows its window", "it passes its bound"},
		{"ramp", "slides its window", "it moves the window"},
		{"ramp", "never moves", "would jam"},
		{"ramp", "overruns", "it panics"},
		{"ramp", "forgets its state", "it loses its state"},
		{"ramp", "ignores its new value", "not as if built with the new values"},
		{"ramp", "clears its output first", "<nil>"},
		{"elementwise.ramp", "clears its output first", "writing over input 0"},
		{"elementwise.ramp", "drops an item", "it shortens the window"},
		{"sending.ramp", "", "no block.PacketCounter"},
		{"absent", "", "no block is registered"},
	}
	for _, test := range tests {
		err := Check(Case{Block: test.block, Args: Args{"fault": test.fault, "step": "3"}, Retune: Args{"step": "5"}})
		if !strings.Contains(fmt.Sprint(err), test.want) {
			t.Errorf("%s that %s: got %v, want %q", test.block, test.fault, err, test.want)
		}
	}
}

func TestCheckNamesAMistakeInTheCase(t *testing.T) {
	for want, c := range map[string]Case{
		"Args needs a value for step":    {Args: Args{"fault": ""}},
		"it has no parameter stride":     {Args: Args{"stride": "1"}},
		"step is 256":                    {Args: Args{"fault": "", "step": "256"}},
		"Retune needs another value for": {Args: Args{"fault": "", "step": "1"}},
		"fault, which is not live":       {Args: Args{"fault": "", "step": "1"}, Retune: Args{"fault": "x"}},
	} {
		c.Block = "ramp"
		if err := Check(c); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
