package grnet

import "github.com/crx-radio/crx/internal/multiples"

// A block works in steps, each the least that GNU Radio can have it do. This file gives what a stream's two
// ends move in each, and what must be waiting or free before each.

// A pattern is what one port moves. In every cycle of steps it moves some items, spread evenly over a span
// of those steps.
type pattern struct {
	cycle, items int64
	start, span  int64
}

// moved returns the items that the first n steps move.
func (p pattern) moved(n int64) int64 {
	within := min(max(n%p.cycle-p.start, 0), p.span)
	return n/p.cycle*p.items + within*p.items/p.span
}

// A rhythm divides a block's work: a cycle of steps is a number of its firings.
type rhythm struct{ steps, firings int64 }

func rhythmOf(b *Block) rhythm {
	given := b.firstStream().Consume // which is what a sink's Multiple counts
	if len(b.Out) > 0 {
		given = b.Out[0].Produce
	}
	firings := b.Multiple / multiples.GCD(b.Multiple, given)
	var busiest int64
	for _, s := range b.In {
		busiest = max(busiest, s.Consume)
	}
	for _, s := range b.Out {
		busiest = max(busiest, s.Produce)
	}
	switch {
	case b.Steps == InTurns:
		return rhythm{steps: max(busiest/b.Multiple, 1), firings: 1}
	case b.Steps == Gradual && b.Multiple == 1:
		return rhythm{steps: busiest, firings: 1}
	case b.Steps == Gradual:
		return rhythm{steps: given * firings / b.Multiple, firings: firings}
	}
	return rhythm{steps: 1, firings: firings}
}

// even returns the pattern of a port that moves some items in each firing, at every step alike.
func (r rhythm) even(items int64) pattern {
	return pattern{cycle: r.steps, items: items * r.firings, span: r.steps}
}

// turn returns the pattern of a port that has its turn after others, which move some items in each firing.
func (r rhythm) turn(b *Block, before, items int64) pattern {
	return pattern{cycle: r.steps, items: items, start: before / b.Multiple, span: max(items/b.Multiple, 1)}
}

// A link is a stream as the scheduler treats it.
type link struct {
	*Stream
	gives, takes pattern
	// need is the items that must be waiting before a step of the consumer, and room those that must
	// be free before a step of the producer.
	need, room int64
	// preloaded is the zeros that the consumer starts with.
	preloaded int64
}

// An outlook settles what depends on timing. A block with a vector kernel may take its last few items, or
// may wait until they fill a vector.
type outlook bool

const (
	atBest  outlook = false
	atWorst outlook = true
)

func (m Machine) link(s *Stream, o outlook) link {
	l := link{Stream: s, preloaded: s.To.History + s.To.Delay}
	l.gives = givingPattern(s)
	l.room = max(m.multiple(s.From), l.gives.moved(1))
	l.takes = takingPattern(s)

	takesTurns := s.To.Steps == InTurns && len(s.To.In) > 1
	if !takesTurns {
		l.need = max(l.takes.moved(1), 1)
	}
	if o == atWorst && s.To.AlignedBytes > 0 {
		l.need = max(l.need, l.takes.moved(m.multiple(s.To)))
	}
	l.need = max(l.need+s.To.History, s.Needs)
	return l
}

func givingPattern(s *Stream) pattern {
	isSource := len(s.From.In) == 0 // which gives whole packets, however seldom
	if s.IsGated && !isSource || s.From.Unknown != nil {
		return pattern{cycle: 1, items: 1, span: 1}
	}
	r := rhythmOf(s.From)
	if s.From.Steps != InTurns || len(s.From.In) > 1 {
		return r.even(s.Produce)
	}
	var before int64
	isCounted := map[int]bool{}
	for _, other := range s.From.Out {
		if other.Output < s.Output && !other.IsGated && !isCounted[other.Output] {
			isCounted[other.Output] = true
			before += other.Produce
		}
	}
	return r.turn(s.From, before, s.Produce)
}

func takingPattern(s *Stream) pattern {
	if s.IsLoose || s.To.Unknown != nil {
		return pattern{cycle: 1, items: s.Consume, span: 1}
	}
	r := rhythmOf(s.To)
	if s.To.Steps != InTurns || len(s.To.In) == 1 {
		return r.even(s.Consume)
	}
	var before int64
	for _, other := range s.To.In {
		if other.Input < s.Input && !other.IsLoose {
			before += other.Consume
		}
	}
	return r.turn(s.To, before, s.Consume)
}

// written returns the items that the producer's first n steps put in the buffer.
func (l *link) written(n int64) int64 { return max(l.gives.moved(n)-l.From.Skip, 0) }

// hasItems reports whether the consumer can take its nth step, once the producer has taken some.
func (l *link) hasItems(n, producerSteps int64) bool {
	wanted := max(l.takes.moved(n), l.takes.moved(n-1)+l.need)
	return wanted <= l.written(producerSteps)+l.preloaded
}

// hasRoom reports whether the producer can take its nth step, once the consumer has taken some.
// GNU Radio never offers a block more than half of its buffer at once.
func (l *link) hasRoom(n, consumerSteps, size int64) bool {
	wanted := max(l.written(n), l.written(n-1)+l.room)
	return 2*l.room <= size && wanted+l.preloaded-l.takes.moved(consumerSteps) < size
}
