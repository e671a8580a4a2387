package transform

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform/flow"
)

// firstStage gives each arc between top-level blocks its sampling rate over the
// greatest common divisor of all (section 6.4.1).
func (b *builder) firstStage(ctx context.Context) (*sdf.Graph, error) {
	r := b.radio
	relative := r.Flow.Dataflow()
	for i := range relative.Arcs {
		arc := &relative.Arcs[i]
		if r.Flow.Nodes[arc.From].Block.Traits.Recodes {
			arc.Produce[0] = 1
		}
		if r.Flow.Nodes[arc.To].Block.Traits.Recodes {
			arc.Consume[0] = 1
		}
	}
	q, consistent, err := firings(ctx, relative)
	if err == nil && !consistent && r.Analysis.Consistent() {
		relative, q = r.Expanded, r.Analysis.Repetition // branches that recode differently
	}
	if err != nil {
		return nil, err
	}

	g := &sdf.Graph{Name: r.Flow.Name}
	for _, name := range b.columns {
		g.Actors = append(g.Actors, sdf.Actor{Name: name})
	}
	var rates []*big.Int
	divisor := new(big.Int)
	for _, arc := range relative.Arcs {
		from, to := b.columnOf[arc.From], b.columnOf[arc.To]
		if from == to && (arc.From != arc.To || r.Flow.Nodes[arc.From].Name != b.columns[from]) {
			continue
		}
		g.Arcs = append(g.Arcs, sdf.Arc{Name: arc.Name, From: from, To: to, Tokens: arc.Tokens})
		for _, rate := range []*big.Int{new(big.Int).Mul(q[arc.From], big.NewInt(arc.Produce[0])), new(big.Int).Mul(q[arc.To], big.NewInt(arc.Consume[0]))} {
			rates = append(rates, rate)
			divisor.GCD(nil, nil, divisor, rate)
		}
	}
	for i := range g.Arcs {
		produce, consume := rates[2*i].Quo(rates[2*i], divisor), rates[2*i+1].Quo(rates[2*i+1], divisor)
		if max(produce.BitLen(), consume.BitLen()) > 61 {
			return nil, sdf.ErrTooLarge
		}
		g.Arcs[i].Produce, g.Arcs[i].Consume = []int64{produce.Int64()}, []int64{consume.Int64()}
	}
	return g, nil
}

// firings returns the repetition vector, leaving out any arcs that disagree.
func firings(ctx context.Context, g *sdf.Graph) (q []*big.Int, consistent bool, err error) {
	rest := &sdf.Graph{Actors: g.Actors, Arcs: slices.Clone(g.Arcs)}
	for consistent = true; ; consistent = false {
		a, err := sdf.Analyse(ctx, rest)
		if err != nil {
			return nil, false, err
		} else if a.Consistent() {
			return a.Repetition, consistent, nil
		}
		for _, c := range a.Conflicts {
			rest.Arcs[c.Arc].Produce, rest.Arcs[c.Arc].Consume = []int64{0}, []int64{0}
		}
	}
}

// setClocks works out the rate of each block that keeps time, and notes clocks
// that disagree.
func (r *Radio) setClocks() error {
	g := r.Flow
	traffic, err := r.Analysis.Traffic()
	if err != nil {
		return err
	}
	component, count := g.Components()
	first := make([]*flow.Node, count)
	for i, n := range g.Nodes {
		if n.Block.Traits.Clock == "" {
			continue
		}
		if !n.Config.Has(n.Block.Traits.Clock) {
			return fmt.Errorf("the clock of %s is %s, which is not one of its parameters", n.Name, n.Block.Traits.Clock)
		}
		n.Rate = n.Argument(n.Block.Traits.Clock)
		if n.Block.Traits.Symbolic {
			n.Rate *= float64(traffic[n.FirstArc()]) / float64(traffic[symbols(g, n.Out[0])])
		}
		other := first[component[i]]
		if other == nil {
			first[component[i]] = n
		} else if implied := other.Rate * float64(traffic[n.FirstArc()]) / float64(traffic[other.FirstArc()]); math.Abs(implied/n.Rate-1) > 1e-6 {
			r.note("%s keeps %s, where %s implies %s; the slower sets the pace", n.Name, units.SI(n.Rate, "items/s"), other.Name, units.SI(implied, "items/s"))
		}
	}
	return nil
}

// symbols follows a stream of bytes to the arc where it is no longer bytes. If
// there is none, it is its own symbols.
func symbols(g *flow.Graph, start int) int {
	arc := start
	for range g.Arcs {
		next := g.Nodes[g.Arcs[arc].To]
		if g.Arcs[arc].Item.Scalar != radios.Byte {
			return arc
		} else if len(next.Out) == 0 {
			break
		}
		arc = next.Out[0]
	}
	return start
}
