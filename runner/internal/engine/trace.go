package engine

import (
	"math"
	"slices"
	"time"

	"github.com/crx-radio/crx/radios/block"
)

// Latency is measured by marking items as they leave a source. Each block moves
// a mark to the same fraction of its output as it had of its input, and a sink
// reads the time.

const (
	marksPerBatch = 16
	maxMarks      = 1 << 14 // on one arc; branches that rejoin double them
	// markShift moves the marks along from batch to batch. By the golden ratio, they cover
	// every part of a batch evenly.
	markShift = math.Phi - 1
)

// A mark rides on an item.
type mark struct {
	item   int64 // counted from the start of the arc's stream
	born   time.Duration
	steady bool // born once the buffers had filled
}

// A markQueue is first in, first out, and reuses its memory.
type markQueue struct {
	marks []mark
	head  int
}

func (q *markQueue) push(m mark) {
	if len(q.marks) == cap(q.marks) && q.head > len(q.marks)/2 {
		kept := copy(q.marks, q.marks[q.head:])
		q.marks = q.marks[:kept]
		q.head = 0
	}
	if len(q.marks)-q.head < maxMarks {
		q.marks = append(q.marks, m)
	}
}

// popBefore removes and returns the marks of the items before end.
func (q *markQueue) popBefore(end int64) []mark {
	start := q.head
	for q.head < len(q.marks) && q.marks[q.head].item < end {
		q.head++
	}
	return q.marks[start:q.head]
}

// A tracer is an actor's part in measuring latency.
type tracer struct {
	source, sink bool
	feedback     []bool  // inputs whose marks would go round a loop for ever
	shown        []int64 // items of each input that have shown in the output
	begun        bool
	offset       float64 // of the first mark in a batch, in spacings between marks
}

func (e *Engine) startTracing() {
	for _, actors := range e.components {
		earlier := map[*actor]bool{} // in the schedule
		for _, a := range actors {
			a.tracer.source = len(a.out) > 0 && slices.Contains(a.subgraph.sources, a)
			a.tracer.shown = make([]int64, len(a.in))
			for _, arc := range a.inArcs {
				producer := e.actors[e.Graph.Arcs[arc].From]
				a.tracer.feedback = append(a.tracer.feedback, !earlier[producer])
			}
			earlier[a] = true
		}
		for _, a := range sinksOf(actors) {
			a.tracer.sink = true
		}
	}
	for _, w := range e.scheduler.workers {
		w.tracing = true
	}
}

// trace runs after an actor's inputs have been taken and before its outputs are put.
func (w *worker) trace(a *actor) {
	t := &a.tracer
	if t.source {
		w.markBatch(a)
	}
	held := int64(a.firing.Held)
	for i, q := range a.in {
		if !t.begun {
			t.shown[i] = -held
		}
		from := t.shown[i]
		to := max(q.taken-held, from)
		t.shown[i] = to
		for _, m := range q.marks.popBefore(to) {
			if t.sink {
				w.recordLatency(a, m)
			}
			if !t.feedback[i] {
				a.passOn(m, float64(max(m.item-from, 0))/float64(max(to-from, 1)))
			}
		}
	}
	t.begun = true
}

// passOn puts a mark some fraction of the way through each output of the latest firing.
func (a *actor) passOn(m mark, fraction float64) {
	for i, q := range a.out {
		if items := len(a.firing.Out[i]) / q.itemBytes; items > 0 {
			m.item = q.written + int64(fraction*float64(items))
			q.marks.push(m)
		}
	}
}

// markBatch spreads marks over what a source has just made.
func (w *worker) markBatch(a *actor) {
	q := a.out[0]
	items := len(a.firing.Out[0]) / q.itemBytes
	if a.pacer != nil && a.pacer.byDevice {
		a.pacer.restart(q.written+int64(items), w.now) // the last item has just arrived
	}
	t := &a.tracer
	t.offset += markShift
	if t.offset >= 1 {
		t.offset--
	}

	count := min(items, marksPerBatch)
	for i := range count {
		within := (float64(i) + t.offset) * float64(items) / float64(count)
		m := mark{item: q.written + int64(within), born: w.now, steady: w.steady}
		if a.pacer != nil {
			m.born = a.pacer.due(m.item + 1) // when the converter took the sample
		}
		q.marks.push(m)
		w.markedSteady = w.markedSteady || w.steady
	}
}

// recordLatency counts a mark that has reached a sink.
func (w *worker) recordLatency(a *actor, m mark) {
	left := w.now
	if a.pacer != nil && a.pacer.role == block.RFOut {
		left = a.pacer.due(m.item) // when the converter plays the sample
	}
	w.anyLatency.Add(left - m.born)
	if m.steady {
		w.steadyLatency.Add(left - m.born)
	}
}
