package blocktest

import (
	"fmt"

	"github.com/crx-radio/crx/radios/block"
)

// checkElementwise fires the block in the ways that fusion does.
func (u *use) checkElementwise(reference *run) error {
	if !u.block.Traits.Elementwise {
		return nil
	}
	for port, item := range u.In {
		if item != u.Out[0] {
			continue
		}
		actor := u.design.New()
		r := &run{use: u, batch: u.randomBatches(), actor: actor}
		r.fire = func(f *block.Firing) error { return fireInPlace(actor, f, port) }
		if err := r.matches(reference); err != nil {
			return fmt.Errorf("writing over input %d, %w", port, err)
		}
	}
	return u.checkMerging(reference)
}

// fireInPlace fires an actor with one window as both its output and one of its inputs.
func fireInPlace(actor block.Actor, f *block.Firing, port int) error {
	input := f.In[port]
	copy(f.Out[0], input)
	f.In[port] = f.Out[0]
	err := actor.Fire(f)
	f.In[port] = input
	return err
}

// checkMerging compares two of the block in a row with the one actor that they merge into.
func (u *use) checkMerging(reference *run) error {
	merger, ok := u.design.New().(block.Merger)
	if !ok || len(u.In) != 1 || u.In[0] != u.Out[0] {
		return nil
	}
	merged := merger.Merge(u.design.New())
	if merged == nil {
		return nil
	}
	second := *u
	second.Input = reference.output
	inTurn := &run{use: &second, batch: always(largestBatch)}
	if err := inTurn.do(); err != nil {
		return err
	}
	atOnce := &run{use: u, batch: u.randomBatches(), actor: merged}
	if err := atOnce.matches(inTurn); err != nil {
		return fmt.Errorf("merged with another like it, %w", err)
	}
	return nil
}
