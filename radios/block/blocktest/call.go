package blocktest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/crx-radio/crx/radios/block"
)

// guardBytes lie on each side of a window, to show up a write outside it.
const guardBytes = 64

// A guarded window is a copy, between two runs of junk.
type guarded struct {
	memory []byte
	before []byte // memory as it was before the call
}

func guard(content []byte, junk byte) guarded {
	margin := bytes.Repeat([]byte{junk}, guardBytes)
	memory := slices.Concat(margin, content, margin)
	return guarded{memory: memory, before: slices.Clone(memory)}
}

func (g guarded) window() block.Window {
	end := len(g.memory) - guardBytes
	return g.memory[guardBytes:end:end]
}

// check holds what an actor has left of the window to the contract.
func (g guarded) check(left block.Window, item block.Item) error {
	given := g.window()
	end := guardBytes + len(given)
	switch {
	case len(left) > len(given):
		return fmt.Errorf("it passes its bound: the window had %d bytes, and now has %d", len(given), len(left))
	case len(left) > 0 && &left[0] != &given[0]:
		return errors.New("it moves the window, which may only be shortened")
	case len(left)%item.Bytes() != 0:
		return errors.New("it ends the window within an item")
	case !bytes.Equal(g.memory[:guardBytes], g.before[:guardBytes]), !bytes.Equal(g.memory[end:], g.before[end:]):
		return errors.New("it writes outside the window")
	}
	return nil
}

// call makes one call of Fire or Flush, and reports whether any item moved.
func (r *run) call(firings int, fire func(*block.Firing) error) (moved bool, err error) {
	f := &block.Firing{Held: r.held}
	var ins, outs []guarded
	for _, in := range r.inputs {
		g := guard(in.window(firings), r.junk)
		ins = append(ins, g)
		f.In = append(f.In, g.window())
	}
	for i, item := range r.Out {
		port := r.design.Output(i)
		room := firings*max(port.Rate, port.Bound) + port.Burst
		g := guard(bytes.Repeat([]byte{r.junk}, room*item.Bytes()), r.junk)
		outs = append(outs, g)
		f.Out = append(f.Out, g.window())
	}

	failure := r.watch(fire, f)
	r.held = f.Held
	if errors.Is(failure, io.EOF) {
		r.ended = true
		failure = nil
	}
	if failure != nil && !errors.Is(failure, block.ErrNothingYet) {
		return false, fmt.Errorf("it fails: %w", failure)
	}

	for i, g := range ins {
		if err := r.checkWindow(g, f.In[i], r.In[i]); err != nil {
			return false, fmt.Errorf("on input %d, %w", i, err)
		}
		if !bytes.Equal(g.memory, g.before) {
			return false, fmt.Errorf("it writes to input %d", i)
		}
		moved = r.inputs[i].take(f.In[i]) || moved
	}
	for i, g := range outs {
		if err := r.checkWindow(g, f.Out[i], r.Out[i]); err != nil {
			return false, fmt.Errorf("on output %d, %w", i, err)
		}
		r.output[i] = append(r.output[i], f.Out[i]...)
		moved = moved || len(f.Out[i]) > 0
	}
	if err := r.readCounters(); err != nil {
		return false, err
	}
	return moved, failure
}

func (r *run) checkWindow(g guarded, left block.Window, item block.Item) error {
	if r.block.Traits.Elementwise && len(left) < len(g.window()) {
		return errors.New("it shortens the window, which an element-wise block may not")
	}
	return g.check(left, item)
}

// watch makes the call, and notes whether it allocated.
func (r *run) watch(fire func(*block.Firing) error, f *block.Firing) error {
	r.calls++
	if !r.countAllocations {
		return fire(f)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := fire(f)
	runtime.ReadMemStats(&after)
	if after.Mallocs > before.Mallocs {
		r.allocatingCalls++
	}
	return err
}

// readCounters keeps the latest value of each counter, and holds it to never falling.
func (r *run) readCounters() error {
	metered, ok := r.actor.(block.Metered)
	if !ok {
		return nil
	}
	for _, m := range r.block.Meters {
		value, measured := metered.ReadMeter(m.Name)
		if !m.Counter {
			continue
		}
		if !measured {
			return fmt.Errorf("it has no value for the counter %s", m.Name)
		}
		if value < r.counters[m.Name] {
			return fmt.Errorf("the counter %s falls from %v to %v", m.Name, r.counters[m.Name], value)
		}
		r.counters[m.Name] = value
	}
	return nil
}
