package blocktest

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"

	"github.com/crx-radio/crx/radios/block"
)

// Check holds a block to the contract, and returns the first way in which it falls short:
//
//   - Its actor has the methods that go with what it declares.
//   - It writes to no input, stays within its windows, and does not jam.
//   - Its output and counters are the same however its firings are batched.
//   - Once it is under way, it does not allocate.
//   - If it is element-wise, it gives the same output in place, and when merged.
//   - A new value of a live parameter takes effect, and the rest of its state is kept.
//
// It counts the allocations of the whole program, so its test should not be parallel.
func Check(c Case) error {
	if err := check(c); err != nil {
		return fmt.Errorf("%s: %w", c.Block, err)
	}
	return nil
}

func check(c Case) error {
	u, err := configure(c)
	if err != nil {
		return err
	}
	if err := u.checkDeclarations(); err != nil {
		return err
	}
	reference := &run{use: u, batch: always(largestBatch)}
	if err := reference.do(); err != nil {
		return err
	}
	checks := []func(reference *run) error{
		u.checkBatching,
		u.checkAllocation,
		u.checkElementwise,
		u.checkRetuning,
	}
	for _, check := range checks {
		if err := check(reference); err != nil {
			return err
		}
	}
	return nil
}

// randomBatches gives sizes on both sides of the widths of vector instructions.
func (u *use) randomBatches() func() int {
	const most = 70
	random := rand.New(rand.NewPCG(u.Seed, 2))
	return func() int { return 1 + random.IntN(most) }
}

func (u *use) checkBatching(reference *run) error {
	singly := &run{use: u, batch: always(1), junk: 0x55}
	if err := singly.matches(reference); err != nil {
		return fmt.Errorf("fired once in each call, and not in large batches, %w", err)
	}
	unevenly := &run{use: u, batch: u.randomBatches(), junk: 0xAA}
	if err := unevenly.matches(reference); err != nil {
		return fmt.Errorf("in uneven batches, and not in large ones, %w", err)
	}
	return nil
}

// matches does the run, and compares its results with those of one that has been done.
func (r *run) matches(other *run) error {
	if err := r.do(); err != nil {
		return err
	}
	// A source that was stopped may have come to rest anywhere in its last batch.
	stopped := len(r.In) == 0 && !r.ended
	for i, got := range r.output {
		want := other.output[i]
		if stopped {
			common := min(len(got), len(want))
			got = got[:common]
			want = want[:common]
		}
		if !bytes.Equal(got, want) {
			return fmt.Errorf("output %d differs from byte %d (it has %d bytes, against %d)",
				i, firstDifference(got, want), len(got), len(want))
		}
	}
	if !stopped && !maps.Equal(r.counters, other.counters) {
		return fmt.Errorf("its counters are %v, against %v", r.counters, other.counters)
	}
	if !stopped && r.packets() != other.packets() {
		return fmt.Errorf("its packets are %+v, against %+v", r.packets(), other.packets())
	}
	return nil
}

func firstDifference(a, b []byte) int {
	i := 0
	for i < len(a) && i < len(b) && a[i] == b[i] {
		i++
	}
	return i
}

func (r *run) packets() block.Packets {
	if counter, ok := r.actor.(block.PacketCounter); ok {
		return counter.CountPackets()
	}
	return block.Packets{}
}

// checkAllocation watches the second half of a run, by when any scratch space has grown.
// It lets one call in four allocate, as such space may still grow now and then.
func (u *use) checkAllocation(*run) error {
	const (
		calls = 64
		tries = 3 // the runtime's own allocations are counted too, and come at random
	)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var r *run
	for range tries {
		r = &run{use: u, batch: always(largestBatch)}
		r.halfway = func(block.Actor) {
			r.batch = always(max(r.remaining()/calls, 1))
			r.countAllocations = true
			r.calls = 0
		}
		if err := r.do(); err != nil {
			return err
		}
		if 4*r.allocatingCalls <= r.calls || !r.countAllocations {
			return nil
		}
	}
	return fmt.Errorf("it allocates in %d of its last %d calls", r.allocatingCalls, r.calls)
}

// checkRetuning changes the live parameters at several points of a run.
func (u *use) checkRetuning(reference *run) error {
	changed, err := u.retuned()
	if changed == nil {
		return err
	}
	change := func(a block.Actor) { a.(block.Retuner).Retune(changed.config) }

	thereAndBack := &run{use: u, batch: always(largestBatch)}
	thereAndBack.halfway = func(a block.Actor) {
		change(a)
		a.(block.Retuner).Retune(u.config)
	}
	if err := thereAndBack.matches(reference); err != nil {
		return fmt.Errorf("it loses its state when it is retuned and at once set back: %w", err)
	}

	builtSo := &run{use: changed, batch: always(largestBatch)}
	if err := builtSo.do(); err != nil {
		return err
	}
	atStart := &run{use: u, batch: always(largestBatch), actor: u.design.New()}
	change(atStart.actor)
	if err := atStart.matches(builtSo); err != nil {
		return fmt.Errorf("retuned before its first firing, it is not as if built with the new values: %w", err)
	}

	inLargeBatches := &run{use: u, batch: always(largestBatch), halfway: change}
	if err := inLargeBatches.do(); err != nil {
		return err
	}
	inUnevenBatches := &run{use: u, batch: u.randomBatches(), halfway: change}
	if err := inUnevenBatches.matches(inLargeBatches); err != nil {
		return fmt.Errorf("retuned halfway, it depends on its batches: %w", err)
	}

	afterwards := &run{use: u, batch: always(largestBatch)}
	if err := afterwards.matches(reference); err != nil {
		return fmt.Errorf("retuning one actor changes the next that its Design makes: %w", err)
	}
	return nil
}

// retuned returns the use with the values of Retune, or nil if the block has no live parameter.
func (u *use) retuned() (*use, error) {
	c := u.Case
	c.Args = Args{}
	maps.Copy(c.Args, u.Args)
	maps.Copy(c.Args, u.Retune)
	for _, p := range u.block.Parameters {
		_, given := u.Retune[p.Name]
		if p.Live && !given {
			return nil, fmt.Errorf("Retune needs another value for the live parameter %s", p.Name)
		}
		if given && !p.Live {
			return nil, fmt.Errorf("Retune has a value for %s, which is not live", p.Name)
		}
	}
	if len(u.Retune) == 0 {
		return nil, nil
	}
	changed, err := configure(c)
	if err != nil {
		return nil, fmt.Errorf("with the values of Retune: %w", err)
	}
	if !u.design.SameRates(changed.design) {
		return nil, errors.New("the values of Retune change its rates, so crx would start it afresh")
	}
	return changed, nil
}
