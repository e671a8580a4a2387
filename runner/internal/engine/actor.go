package engine

import (
	"errors"
	"fmt"
	"io"
	"math"
	"sync/atomic"
	"time"

	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/transform/flow"
)

// An actor is a running block with its queues.
type actor struct {
	id      int // of its node
	node    *flow.Node
	block   radios.Actor
	island  *island
	in, out []*queue
	inArcs  []int
	firing  radios.Firing
	done    bool
	pacer   *pacer // set if it keeps time
	tracer  tracer

	input *atomic.Int32 // the crew's count of finite sources, if it is one

	firings, timedCalls, timedFirings int64
	timedTotal                        time.Duration
	cold                              bool // the times so far are of the warm-up
	_                                 apart
}

// ready returns how many firings the queues allow, and whether an input has ended.
func (a *actor) ready() (firings, room int, ended bool) {
	room = math.MaxInt32
	wanted := len(a.out) == 0
	for _, q := range a.out {
		room, wanted = min(room, q.writable()), wanted || !q.abandoned
	}
	firings = room
	for _, q := range a.in {
		if q.end != nil {
			q.receive()
		}
		n := q.readable()
		if n == 0 && q.closed {
			q.pad()
			n = q.readable()
			ended = ended || n == 0
		}
		firings = min(firings, n)
	}
	if !wanted {
		a.finish()
		return 0, 0, false
	}
	return firings, room, ended
}

// step fires a as often as it can, and reports whether anything changed.
func (p *part) step(a *actor) bool {
	if a.done {
		return false
	}
	firings, room, ended := a.ready()
	flusher, flushes := radios.Flusher(nil), false
	if ended {
		if flusher, flushes = a.block.(radios.Flusher); !flushes {
			a.finish()
		}
		firings = room
	}
	if a.done || firings == 0 {
		return a.done
	}
	if a.pacer != nil && !ended {
		firings = p.beforeFiring(a, firings)
	}

	f := &a.firing
	for i, q := range a.in {
		f.In[i] = q.input(min(firings*q.consume.Rate, q.waiting()))
	}
	for i, q := range a.out {
		f.Out[i] = q.output(firings*q.produce.Bound + q.produce.Burst)
	}
	var started time.Duration
	if p.timing {
		started = p.clock.Now()
	}
	var err error
	if !flushes {
		err = a.block.Fire(f)
	} else if done, failure := flusher.Flush(f); failure != nil {
		err = failure
	} else if done {
		err = io.EOF
	}
	if p.timing {
		if p.now = p.clock.Now(); a.cold {
			a.cold, a.timedCalls, a.timedFirings, a.timedTotal = false, 0, 0, 0
		}
		if a.pacer != nil && a.pacer.live {
			started = p.now // it was waiting, not working
		}
		a.timedCalls, a.timedFirings, a.timedTotal = a.timedCalls+1, a.timedFirings+int64(firings), a.timedTotal+p.now-started
		p.busy += p.now - started
	}
	a.firings += int64(firings)
	moved := p.settle(a)
	if err != nil {
		if a.finish(); !errors.Is(err, io.EOF) {
			p.crew.fail(fmt.Errorf("%s: %w", a.node.Name, err))
		}
	}
	if a.pacer != nil {
		p.afterFiring(a)
	}
	return moved || a.done
}

// settle moves the queues on by what the block took and yielded.
func (p *part) settle(a *actor) (moved bool) {
	f := &a.firing
	for i, q := range a.in {
		n := max(len(f.In[i])/q.itemBytes-q.consume.History, 0)
		q.take(n)
		moved = moved || n > 0
	}
	if p.tracing {
		p.trace(a)
	}
	for i, q := range a.out {
		q.put(len(f.Out[i]) / q.itemBytes)
		moved = moved || len(f.Out[i]) > 0
	}
	return moved
}

func (a *actor) finish() {
	if !a.done && a.input != nil {
		a.input.Add(-1)
	}
	a.done = true
	for _, q := range a.in {
		q.abandoned = true
		if q.discard(); q.end != nil {
			q.end.abandoned.Store(true)
			q.end.producer.wake()
		}
	}
	for _, q := range a.out {
		q.closed = true
	}
}

// moved counts the items through the port that a block's clock is on.
func (a *actor) moved() int64 {
	if len(a.in) > 0 {
		return a.in[0].taken
	}
	return a.out[0].written
}
