package engine

import (
	"slices"

	"github.com/crx-radio/crx/radios"
)

// Ending reports whether any block has finished.
func (e *Engine) Ending() bool {
	return slices.ContainsFunc(e.actors, func(a *actor) bool { return a.done })
}

// Ended is true once everything in flight has come out.
func (e *Engine) Ended() bool {
	return !slices.ContainsFunc(e.actors, func(a *actor) bool { return !a.done })
}

// inFlight returns a paused arc's history, and then its waiting items.
func (e *Engine) inFlight(arc int) []byte {
	producer, consumer := e.producing[arc], e.consuming[arc]
	if consumer == nil {
		return nil
	}
	data := slices.Clone(consumer.input(consumer.waiting()))
	if c := consumer.end; c != nil {
		for at := (c.at + 1) % slots; at != c.at && c.slots[at].full.Load(); at = (at + 1) % slots {
			data = append(data, c.slots[at].data[c.head*consumer.itemBytes:][:c.slots[at].items*consumer.itemBytes]...)
		}
		data = append(data, producer.window(producer.read, producer.write)...)
	}
	return data
}

// Handover builds an engine for another layout of a graph with the same rates, holding
// every item that this paused one has in flight. Where those are more than a new buffer
// takes, it gets room for them too, even on an arc that was to be fused. Each node that
// keep names keeps its block's state.
func (e *Engine) Handover(l Layout, keep func(node int) bool) (*Engine, error) {
	l.Sizes, l.Fused = slices.Clone(l.Sizes), slices.Clone(l.Fused)
	var carried [][]byte
	for arc, a := range e.Graph.Arcs {
		carried = append(carried, e.inFlight(arc))
		extra := len(carried[arc])/a.Item.Bytes() - a.Consume.History
		if extra > 0 && l.fused(arc) {
			l.Fused[arc], l.Sizes[arc] = false, Size{Capacity: extra, Total: extra}
		}
		if !l.Crosses(arc) {
			extra = max(extra-l.Sizes[arc].Capacity, 0)
		}
		l.Sizes[arc].Total += extra
	}
	next, err := build(l, func(node int) radios.Actor {
		if keep(node) {
			return e.blocks[node]
		}
		return l.Graph.Nodes[node].Design.New()
	})
	if err != nil {
		return nil, err
	}
	for arc, q := range next.consuming {
		if q == nil {
			continue
		}
		start, items := 0, len(carried[arc])/q.itemBytes
		if q.end != nil {
			start = q.end.head - items
		}
		copy(q.data[start*q.itemBytes:], carried[arc])
		q.read, q.write = start+q.consume.History, start+items
		next.producing[arc].written = int64(q.waiting())
	}
	return next, nil
}

// Recent copies the last items that a paused arc carried, up to some bytes of them.
// A fused arc keeps none.
func (e *Engine) Recent(arc, bytes int) radios.Window {
	q := e.consuming[arc]
	if q == nil {
		return nil
	}
	first := q.consume.History
	if q.end != nil {
		first = min(q.end.head, q.read)
	}
	return slices.Clone(q.window(max(first, q.write-bytes/q.itemBytes), q.write))
}
