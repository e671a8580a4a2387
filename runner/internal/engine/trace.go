package engine

import (
	"time"

	"github.com/crx-radio/crx/radios/block"
)

// Latency is measured by marking items as they leave a source. Each block moves
// a mark to the same fraction of its output as it had of its input, and a sink
// reads the time.

const (
	marksPerBatch = 16
	maxMarks      = 1 << 14 // on one arc; branches that rejoin double them
)

type mark struct {
	item   int64
	born   time.Duration
	steady bool // born once the buffers had filled
}

// marks is a first-in, first-out list that reuses its memory.
type marks struct {
	list []mark
	head int
}

func (m *marks) push(k mark) {
	if len(m.list) == cap(m.list) && m.head > len(m.list)/2 {
		m.list, m.head = m.list[:copy(m.list, m.list[m.head:])], 0
	}
	if len(m.list)-m.head < maxMarks {
		m.list = append(m.list, k)
	}
}

// popBefore removes and returns the marks of the items before end.
func (m *marks) popBefore(end int64) []mark {
	start := m.head
	for m.head < len(m.list) && m.list[m.head].item < end {
		m.head++
	}
	return m.list[start:m.head]
}

// A tracer is an actor's part in this.
type tracer struct {
	origin, end bool
	feedback    []bool  // inputs whose marks would go round a loop for ever
	shown       []int64 // items of each input that have shown in the output
	begun       bool
	offset      float64 // moves the marks about from batch to batch
}

// trace runs after the inputs have been taken and before the outputs are put.
func (p *part) trace(a *actor) {
	t, f := &a.tracer, &a.firing
	if t.origin {
		p.markBatch(a)
	}
	for i, q := range a.in {
		if !t.begun {
			t.shown[i] = -int64(f.Held)
		}
		from, to := t.shown[i], max(q.taken-int64(f.Held), t.shown[i])
		t.shown[i] = to
		for _, m := range q.marks.popBefore(to) {
			if t.end {
				p.arrive(a, m)
			}
			fraction := float64(max(m.item-from, 0)) / float64(max(to-from, 1))
			for k, out := range a.out {
				if n := len(f.Out[k]) / out.itemBytes; n > 0 && !t.feedback[i] {
					out.marks.push(mark{out.written + int64(fraction*float64(n)), m.born, m.steady})
				}
			}
		}
	}
	t.begun = true
}

func (p *part) markBatch(a *actor) {
	const golden = 0.6180339887498949
	t, q := &a.tracer, a.out[0]
	n := len(a.firing.Out[0]) / q.itemBytes
	count := min(n, marksPerBatch)
	if c := a.pacer; c != nil && c.live {
		c.start, c.base = p.now, q.written+int64(n) // the last has just arrived
	}
	if t.offset += golden; t.offset >= 1 {
		t.offset--
	}
	for k := range count {
		m := mark{q.written + int64((float64(k)+t.offset)*float64(n)/float64(count)), p.now, p.steady}
		if a.pacer != nil {
			m.born = a.pacer.due(m.item + 1) // when the converter took the sample
		}
		q.marks.push(m)
		p.settled = p.settled || p.steady
	}
}

func (p *part) arrive(a *actor, m mark) {
	left := p.now
	if a.pacer != nil && a.pacer.role == block.RFOut {
		left = a.pacer.due(m.item)
	}
	if p.anyLatency.Add(left - m.born); m.steady {
		p.steadyLatency.Add(left - m.born)
	}
}
