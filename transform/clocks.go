package transform

import (
	"fmt"
	"math"
	"slices"

	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/flow"
)

// setClocks works out the rate of each block that keeps time, and notes clocks
// that disagree.
func (r *Radio) setClocks() error {
	g := r.Flow
	traffic, err := r.Analysis.Traffic()
	if err != nil {
		return err
	}
	component, count := g.Components()
	firstClock := make([]*flow.Node, count) // by component
	for i, n := range g.Nodes {
		if n.Block.Traits.Clock == "" {
			continue
		}
		n.Rate, err = clockRate(g, n, traffic)
		if err != nil {
			return err
		}
		first := firstClock[component[i]]
		if first == nil {
			firstClock[component[i]] = n
			continue
		}
		implied := first.Rate * float64(traffic[n.FirstArc()]) / float64(traffic[first.FirstArc()])
		if math.Abs(implied/n.Rate-1) > real32Tolerance {
			r.note("%s keeps %s, where %s implies %s; the slower sets the pace",
				n.Name, units.SI(n.Rate, "items/s"), first.Name, units.SI(implied, "items/s"))
		} else if isThrottle(first) != isThrottle(n) && !first.Block.Traits.Symbolic && !n.Block.Traits.Symbolic {
			r.note("%s and %s both keep time; on a device their clocks will drift apart, so leave out the throttle",
				first.Name, n.Name)
		}
	}
	return nil
}

// isThrottle reports whether a block that keeps time does so by the computer's clock, and not a front end's.
func isThrottle(n *flow.Node) bool {
	role := n.Block.Traits.Role
	return role != block.RFIn && role != block.RFOut
}

// clockRate returns the items a second on the first arc of a block that keeps time. Traffic
// holds each arc's items in an iteration.
func clockRate(g *flow.Graph, n *flow.Node, traffic []int64) (float64, error) {
	if err := checkClock(n); err != nil {
		return 0, err
	}
	rate := n.Argument(n.Block.Traits.Clock)
	// The bytes of a sink become nothing else, so they are their own symbols.
	if n.Block.Traits.Symbolic && len(n.Out) > 0 {
		rate *= float64(traffic[n.FirstArc()]) / float64(traffic[symbolArc(g, n.Out[0])])
	}
	return rate, nil
}

// checkClock reports a Clock that names no number, or that has no items to count.
func checkClock(n *flow.Node) error {
	clock := n.Block.Traits.Clock
	i := slices.IndexFunc(n.Block.Parameters, func(p block.Parameter) bool { return p.Name == clock })
	if i < 0 {
		return fmt.Errorf("the clock of %s is %s, which is not one of its parameters", n.Name, clock)
	}
	if p := n.Block.Parameters[i]; p.Kind != block.Number || p.Array {
		return fmt.Errorf("the clock of %s is %s, which is not a number", n.Name, clock)
	}
	if len(n.In)+len(n.Out) == 0 {
		return fmt.Errorf("%s has a clock, but no channel whose items it could count", n.Name)
	}
	return nil
}

// symbolArc follows a stream of bytes to the arc where it is no longer bytes. If
// there is none, the bytes are their own symbols.
func symbolArc(g *flow.Graph, start int) int {
	arc := start
	for range g.Arcs { // a longer path would be going round a loop
		if g.Arcs[arc].Item.Scalar != block.Byte {
			return arc
		}
		consumer := g.Nodes[g.Arcs[arc].To]
		if len(consumer.Out) == 0 {
			break
		}
		arc = consumer.Out[0]
	}
	return start
}
