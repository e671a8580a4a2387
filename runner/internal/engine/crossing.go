package engine

import (
	"sync/atomic"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/runner/internal/plan"
)

// A ring carries an arc from one core to another (Sora, section 4.2). Each slot has a flag of
// its own, and each end its own place in the ring, so the cores share no counter.
//
// The producer works in its own buffer and streams whole batches into the slots:
// ordinary stores would have to win back each cache line from the other core,
// which costs five times as much. The consumer works in the slot itself, with
// whatever it had left over from the last in the room at the front.
type ring struct {
	slots              [plan.RingSlots]slot
	closed, abandoned  atomic.Bool
	producer, consumer *worker
	headroom           int // items in front of each slot's batch
}

type slot struct {
	full  atomic.Bool
	items int
	data  []byte
	marks []mark
	_     padding
}

// A ringEnd is one core's view of a ring.
type ringEnd struct {
	*ring
	at int // the slot that the producer fills next, or that the consumer holds
	_  padding
}

func nextSlot(at int) int { return (at + 1) % plan.RingSlots }

// splitQueue returns the two ends of a queue whose data has room for a ring.
func splitQueue(whole *queue, producer, consumer *worker) (producing, consuming *queue) {
	r := &ring{producer: producer, consumer: consumer, headroom: whole.size.Total - whole.size.Capacity}
	bytes := len(whole.data) / plan.CrossingBuffers
	for i := range r.slots {
		r.slots[i].data = whole.data[(i+1)*bytes:][:bytes:bytes]
	}

	producing = new(*whole)
	producing.end = &ringEnd{ring: r}
	producing.data = whole.data[:bytes:bytes]

	// The consumer starts by holding the last slot, with no items in it.
	const held = plan.RingSlots - 1
	r.slots[held].full.Store(true)
	consuming = new(*whole)
	consuming.end = &ringEnd{ring: r, at: held}
	consuming.data = r.slots[held].data
	consuming.read = r.headroom
	consuming.write = r.headroom
	return producing, consuming
}

// send hands over what the producer has written, if a slot is free, and reports
// whether anything changed.
func (q *queue) send() (changed bool) {
	end := q.end
	if end.abandoned.Load() {
		changed = !q.abandoned
		q.abandoned = true
		q.discard()
	}
	if s := &end.slots[end.at]; q.waiting() > 0 && !s.full.Load() {
		dsp.Stream(s.data[end.headroom*q.itemBytes:], q.window(q.read, q.write))
		s.items = q.waiting()
		s.marks = append(s.marks[:0], q.marks.popBefore(q.written)...)
		s.full.Store(true)
		end.at = nextSlot(end.at)
		q.rewind()
		end.consumer.wake()
		changed = true
	}
	if q.closed && q.waiting() == 0 && !end.closed.Load() {
		end.closed.Store(true)
		end.consumer.wake()
	}
	return changed
}

// receive moves on to the next slot once this one holds less than a firing.
func (q *queue) receive() {
	end := q.end
	for !q.closed && q.readable() == 0 {
		// This is read before the slot's flag, or a last batch could slip in between the two.
		closed := end.closed.Load()
		s := &end.slots[nextSlot(end.at)]
		if !s.full.Load() {
			q.closed = closed
			return
		}
		waiting := q.waiting()
		leftOver := q.input(waiting)
		copy(s.data[end.headroom*q.itemBytes-len(leftOver):], leftOver)
		q.data = s.data
		q.read = end.headroom - waiting
		q.write = end.headroom + s.items
		for _, m := range s.marks {
			q.marks.push(m)
		}
		end.slots[end.at].full.Store(false)
		end.at = nextSlot(end.at)
		end.producer.wake()
	}
}

// fullSlots counts those that the consumer has yet to give back.
func (r *ring) fullSlots() int {
	count := 0
	for i := range r.slots {
		if r.slots[i].full.Load() {
			count++
		}
	}
	return count
}

// unsent reports whether a producer has yet to hand over the end of its stream.
func (q *queue) unsent() bool { return q.end != nil && !q.end.closed.Load() }
