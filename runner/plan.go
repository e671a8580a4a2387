package runner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

const (
	// baselineBytes is GNU Radio's buffer in the dissertation.
	baselineBytes = 64 << 10
	// maxMemory is the most buffer memory that a plan may take.
	maxMemory = 8 << 30
)

// Knobs choose how a radio is run.
type Knobs = results.Knobs

// A Buffer describes the memory of one arc.
type Buffer = results.Buffer

// A Plan is a radio with its schedule and the sizes of its buffers.
type Plan struct {
	Buffers []Buffer
	// MemoryBytes is their total.
	MemoryBytes int64
	// Parts gives each block its core. It is nil if there is only one.
	Parts map[string]int

	radio  *transform.Radio
	knobs  Knobs
	layout engine.Layout
}

// NewPlan sizes a live radio's buffers by equation 6.1 of Fayez 2013.
func NewPlan(r *transform.Radio, k Knobs) (*Plan, error) {
	return newPlan(r, k, !k.Baseline)
}

func newPlan(r *transform.Radio, k Knobs, fuse bool) (*Plan, error) {
	if k.Scale < 0 || k.Cores < 0 {
		return nil, fmt.Errorf("the scale is %d and the cores %d; the least that works is 1", k.Scale, k.Cores)
	}
	k.Scale, k.Cores = max(k.Scale, 1), max(k.Cores, 1)
	l, err := layOut(r)
	if err != nil {
		return nil, err
	}
	p := &Plan{radio: r, knobs: k, layout: l}
	if err := p.cut(); err != nil {
		return nil, err
	}
	p.layout.Fuse(func(arc int) bool {
		_, given := k.Buffers[r.Flow.Arcs[arc].Name]
		return fuse && !given
	})
	for i, arc := range r.Flow.Arcs {
		items := float64(l.Traffic[i]) * float64(k.Scale)
		if n, given := k.Buffers[arc.Name]; given {
			items = float64(max(n, 0))
		} else if k.Baseline {
			items = float64(max(l.Traffic[i], int64(baselineBytes/arc.Item.Bytes())))
		}
		b, size := buffer(arc, int(min(items, maxMemory)), p.layout.Crosses(i))
		if b.Fused = p.layout.Fused[i]; b.Fused {
			b.Bytes, size = 0, engine.Size{}
		} else if float64(p.MemoryBytes)+max(float64(b.Bytes), items*float64(b.ItemBytes)) > maxMemory {
			return nil, fmt.Errorf("at scale %d the buffers pass the limit of %s\n  use a smaller scale, or rates with a smaller common multiple",
				k.Scale, units.Bytes(maxMemory))
		}
		p.Buffers, p.MemoryBytes, p.layout.Sizes = append(p.Buffers, b), p.MemoryBytes+b.Bytes, append(p.layout.Sizes, size)
	}
	if err := p.checkSizes(); err != nil {
		return nil, err
	}
	return p, nil
}

// cut shares the blocks among the cores.
func (p *Plan) cut() error {
	g := p.layout.Graph
	if p.knobs.Cores == 1 || p.foreign() != nil {
		return nil
	}
	if p.layout.Parts = p.givenParts(); p.layout.Parts == nil {
		firing, err := costs(context.Background(), p.radio)
		if err != nil {
			return err
		}
		p.layout.Parts = partition(p.layout, firing, p.knobs.Cores)
	}
	if slices.Max(p.layout.Parts) > 0 {
		p.Parts = map[string]int{}
		for node, part := range p.layout.Parts {
			p.Parts[g.Nodes[node].Name] = part
		}
	}
	return nil
}

// givenParts is nil unless the knobs hold a cut that suits this graph.
func (p *Plan) givenParts() (parts []int) {
	g := p.layout.Graph
	for _, n := range g.Nodes {
		part, given := p.knobs.Parts[n.Name]
		if parts = append(parts, part); !given || part < 0 || part >= min(p.knobs.Cores, len(g.Nodes)) {
			return nil
		}
	}
	if slices.ContainsFunc(g.Arcs, func(a *flow.Arc) bool {
		return parts[a.From] > parts[a.To] || parts[a.From] < parts[a.To] && a.Produce.Initial > 0
	}) {
		return nil
	}
	return parts
}

func buffer(arc *flow.Arc, items int, crosses bool) (Buffer, engine.Size) {
	b := Buffer{
		Arc: arc.Name, Item: arc.Item.String(), ItemBytes: arc.Item.Bytes(), Variable: arc.Variable(),
		Items: items, Initial: arc.Produce.Initial, History: arc.Consume.History,
	}
	if out := arc.Produce; b.Variable {
		// The producer may run at its bound while the consumer is short of a firing.
		b.Slack = items/out.Rate*max(out.Bound-out.Rate, 0) + out.Burst + arc.Consume.Rate - 1
	}
	size := engine.Size{Capacity: b.Items + b.Initial + b.Slack}
	b.Slack += spare(arc, items)
	size.Total = b.Items + b.Initial + b.History + b.Slack
	if crosses {
		alone := size.Total
		size.Total += arc.Consume.Rate - 1
		b.Crossing = engine.Copies*size.Total - alone
	}
	b.Bytes = int64(b.Items+b.Initial+b.History+b.Slack+b.Crossing) * int64(b.ItemBytes)
	return b, size
}

// spare is room for a long delay to drift along, so that moving it back to the
// front costs no more than one copy of each item.
func spare(arc *flow.Arc, items int) int { return max(arc.Produce.Initial-items, 0) }

// layOut schedules a radio and finds the real rate of each arc.
func layOut(r *transform.Radio) (l engine.Layout, err error) {
	if err := r.Fault(); err != nil {
		return l, err
	}
	l.Graph = r.Flow
	if l.Schedule, err = r.Analysis.Schedule(); err != nil {
		return l, err
	}
	if l.Traffic, err = r.Analysis.Traffic(); err != nil {
		return l, err
	}
	component, count := l.Graph.Components()
	iterations := make([]float64, count) // a second
	for i, n := range l.Graph.Nodes {
		if n.Rate > 0 {
			rate := n.Rate / float64(l.Traffic[slices.Concat(n.In, n.Out)[0]])
			iterations[component[i]] = min(rate, cmp.Or(iterations[component[i]], math.Inf(1)))
		}
	}
	for i, arc := range l.Graph.Arcs {
		l.Rates = append(l.Rates, iterations[component[arc.From]]*float64(l.Traffic[i]))
	}
	return l, nil
}

// rate is the real rate of the fastest arc, or 0 if nothing keeps time.
func (p *Plan) rate() float64 { return p.layout.Rates[p.layout.Fastest()] }

// holds returns the seconds of signal in one arc's buffer and in all of them,
// both at most.
func (p *Plan) holds() (longest, total float64) {
	for i, b := range p.Buffers {
		if rate := p.layout.Rates[i]; rate > 0 && !b.Fused {
			longest, total = max(longest, float64(b.Items)/rate), total+float64(b.Items+b.Initial+b.Crossing)/rate
		}
	}
	return longest, total
}
