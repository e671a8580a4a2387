package blocktest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/crx-radio/crx/radios/block"
)

const (
	// largestBatch is the most firings in one call.
	largestBatch = 4096
	// patience is how long a source may have nothing yet, and pollInterval how often it is asked.
	patience     = 5 * time.Second
	pollInterval = time.Millisecond
	// mostIdleCalls is how many calls in a row may move no item before the block is called stuck.
	mostIdleCalls = 1000
	// mostFlushes ends a Flush that is never done.
	mostFlushes = 1 << 16
)

// Run feeds a block its input, and returns what it gives on each output, or for a
// block.Sink, to the outside. A source that does not end is stopped after 8,192 items or so.
// Run fails if the block breaks the contract in a way that one run can show.
func Run(c Case) ([]block.Window, error) {
	u, err := configure(c)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.Block, err)
	}
	r := &run{use: u, batch: always(largestBatch)}
	if err := r.do(); err != nil {
		return nil, fmt.Errorf("%s: %w", c.Block, err)
	}
	return r.output, nil
}

func always(firings int) func() int {
	return func() int { return firings }
}

// A run takes one actor from its start to the end of its input, as crx would.
type run struct {
	*use
	// batch chooses the most firings for each call.
	batch func() int
	// junk fills the output windows before each call, to show up items that are not written.
	junk byte
	// halfway, if set, is called once, between the same two firings whatever the batches.
	halfway func(block.Actor)
	// fire is called in place of the actor's Fire, if it is set.
	fire func(*block.Firing) error
	// countAllocations sets allocatingCalls, at some cost in time.
	countAllocations bool

	actor   block.Actor
	inputs  []*input
	outside bytes.Buffer // what a sink has written
	held    int
	ended   bool

	output          []block.Window
	calls           int
	allocatingCalls int
	counters        map[string]float64
}

func (r *run) do() (err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("it panics: %v", failure)
		}
	}()
	r.prepare()
	if starter, ok := r.actor.(block.Starter); ok {
		if err := starter.Start(block.Run{Context: context.Background()}); err != nil {
			return fmt.Errorf("Start: %w", err)
		}
		defer func() { err = errors.Join(err, starter.Close()) }()
	}
	if err := r.fireAll(); err != nil {
		return err
	}
	if err := r.flush(); err != nil {
		return err
	}
	if r.isSink() {
		r.output = append(r.output, r.outside.Bytes())
	}
	return nil
}

func (r *run) prepare() {
	if r.actor == nil {
		r.actor = r.design.New()
	}
	if r.fire == nil {
		r.fire = r.actor.Fire
	}
	r.held = r.design.GroupDelay
	r.counters = map[string]float64{}
	for i, item := range r.In {
		r.inputs = append(r.inputs, newInput(r.design.Input(i), item, r.Input[i]))
	}
	for i, item := range r.Out {
		port := r.design.Output(i)
		initial := make(block.Window, port.Initial*item.Bytes())
		copy(initial, port.Values)
		r.output = append(r.output, initial)
	}
	if source, ok := r.actor.(block.Source); ok && len(r.In) == 0 && len(r.Input) > 0 {
		source.ReadFromOutside(bytes.NewReader(r.Input[0]))
	}
	if r.isSink() {
		r.outside.Grow(len(r.Input[0]))
		r.actor.(block.Sink).WriteToOutside(&r.outside)
	}
}

func (r *run) isSink() bool {
	_, ok := r.actor.(block.Sink)
	return ok && len(r.In) > 0 && r.block.Traits.Role != block.NoRole
}

// remaining returns how many more firings the input allows, or a source is to make.
func (r *run) remaining() int {
	if len(r.In) == 0 {
		rate := r.design.Output(0).Rate
		wanted := max(leastFirings*rate, leastItems)
		if len(r.Input) > 0 {
			wanted = len(r.Input[0])/r.Out[0].Bytes() + rate // enough for it to find the end
		}
		return max(wanted-len(r.output[0])/r.Out[0].Bytes(), 0) / rate
	}
	firings := r.inputs[0].firings()
	for _, in := range r.inputs {
		firings = min(firings, in.firings())
	}
	return firings
}

func (r *run) fireAll() error {
	middle := r.remaining() / 2
	idleCalls := 0
	lastMoved := time.Now()
	for !r.ended && r.remaining() > 0 {
		if r.halfway != nil && r.remaining() <= middle {
			r.halfway(r.actor)
			r.halfway = nil
		}
		firings := min(r.batch(), r.remaining())
		if r.halfway != nil {
			firings = min(firings, r.remaining()-middle)
		}

		moved, err := r.call(firings, r.fire)
		waiting := errors.Is(err, block.ErrNothingYet)
		switch {
		case err != nil && !waiting:
			return err
		case moved:
			idleCalls = 0
			lastMoved = time.Now()
		case waiting && time.Since(lastMoved) > patience:
			return fmt.Errorf("it has had nothing yet for %v", patience)
		case waiting:
			time.Sleep(pollInterval)
		case idleCalls == mostIdleCalls:
			return errors.New("it takes nothing and gives nothing, which would jam a radio")
		default:
			idleCalls++
		}
	}
	return nil
}

func (r *run) flush() error {
	flusher, ok := r.actor.(block.Flusher)
	if !ok || len(r.In) == 0 {
		return nil
	}
	flush := func(f *block.Firing) error {
		done, err := flusher.Flush(f)
		if done && err == nil {
			return io.EOF
		}
		return err
	}
	for flushes := 0; !r.ended; flushes++ {
		if flushes == mostFlushes {
			return errors.New("its Flush is never done")
		}
		if _, err := r.call(min(r.batch(), leastFirings), flush); err != nil {
			return err
		}
	}
	return nil
}

// An input is a stream with its history before it, and its padding after it.
type input struct {
	block.Input
	itemBytes int
	rest      block.Window // from the history of the next item
}

func newInput(port block.Input, item block.Item, stream block.Window) *input {
	size := item.Bytes()
	items := len(stream) / size
	padded := items
	if port.Pad > 0 {
		padded = (items + port.Pad + port.Rate - 1) / port.Rate * port.Rate
	}
	rest := make(block.Window, (port.History+padded)*size)
	copy(rest[port.History*size:], stream[:items*size])
	return &input{Input: port, itemBytes: size, rest: rest}
}

func (in *input) waiting() int { return len(in.rest)/in.itemBytes - in.History }
func (in *input) firings() int { return in.waiting() / in.Rate }

// window returns the items for some firings, or as many as are left.
func (in *input) window(firings int) block.Window {
	items := in.History + min(firings*in.Rate, in.waiting())
	return in.rest[:items*in.itemBytes]
}

// take moves on by what an actor has left in its window, and reports whether that was anything.
func (in *input) take(used block.Window) bool {
	items := max(len(used)/in.itemBytes-in.History, 0)
	in.rest = in.rest[items*in.itemBytes:]
	return items > 0
}
