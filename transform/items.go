package transform

import (
	"iter"

	"github.com/crx-radio/crx/internal/process"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/flow"
)

// scalars holds the types of occam that a stream may carry.
var scalars = map[string]block.Scalar{
	"BYTE":    block.Byte,
	"INT16":   block.Int16,
	"INT":     block.Int32,
	"INT32":   block.Int32,
	"REAL32":  block.Real,
	"COMPLEX": block.Complex,
}

// declaredItem returns what a channel carries, and panics if no stream can carry that.
func declaredItem(c process.Channel) block.Item {
	scalar, known := scalars[c.Element]
	if !known || c.Length == 0 {
		panic(c.Pos.Errorf("%s joins two blocks, and carries %s", c.Name, c.Element).
			Fix("a stream is of BYTE, INT16, INT, REAL32 or COMPLEX, or of arrays of one of them"))
	}
	return block.Item{Scalar: scalar, Length: c.Length}
}

// resolveItems checks the declared items against the ports, and infers the rest.
func resolveItems(g *flow.Graph) {
	for _, n := range g.Nodes {
		for arc, port := range ports(g, n) {
			if port.Scalar == block.Any {
				continue
			}
			want := block.Item{Scalar: port.Scalar, Length: 1}
			if port.Vector && arc.Item.Length > 0 {
				want.Length = arc.Item.Length
			}
			requireItem(n, arc, want)
		}
	}
	for _, arc := range g.Arcs {
		if hasItem(arc) {
			propagateItem(g, arc)
		}
	}

	// What is still unknown is bytes if it meets a payload, and otherwise samples.
	for _, arc := range g.Arcs {
		if !hasItem(arc) && carriesPayload(g, arc) {
			arc.Item = block.Item{Scalar: block.Byte, Length: 1}
			propagateItem(g, arc)
		}
	}
	for _, arc := range g.Arcs {
		if !hasItem(arc) {
			arc.Item = block.Item{Scalar: block.Complex, Length: 1}
			propagateItem(g, arc)
		}
	}
}

func hasItem(arc *flow.Arc) bool { return arc.Item.Scalar != block.Any }

func carriesPayload(g *flow.Graph, arc *flow.Arc) bool {
	return g.Nodes[arc.From].Block.Traits.Role == block.PayloadIn ||
		g.Nodes[arc.To].Block.Traits.Role == block.PayloadOut
}

// ports yields a node's arcs, each with the port that it is on. A last port may have many.
func ports(g *flow.Graph, n *flow.Node) iter.Seq2[*flow.Arc, block.Port] {
	return func(yield func(*flow.Arc, block.Port) bool) {
		for i, arc := range n.In {
			port := n.Block.Inputs[min(i, len(n.Block.Inputs)-1)]
			if !yield(g.Arcs[arc], port) {
				return
			}
		}
		for i, arc := range n.Out {
			port := n.Block.Outputs[min(i, len(n.Block.Outputs)-1)]
			if !yield(g.Arcs[arc], port) {
				return
			}
		}
	}
}

// requireItem gives an arc the item that a node needs, and panics if it has another.
func requireItem(n *flow.Node, arc *flow.Arc, want block.Item) {
	if hasItem(arc) && arc.Item != want {
		panic(n.Pos.Errorf("%s needs %s on %s, which carries %s", n.Name, want, arc.Name, arc.Item).
			Fix("check the order of the blocks and of their channels, and the type of %s", arc.Name))
	}
	arc.Item = want
}

// propagateItem passes an arc's item, both ways, through the blocks that take any. All the
// Any ports of a block have one type.
func propagateItem(g *flow.Graph, start *flow.Arc) {
	queue := []*flow.Arc{start}
	for i := 0; i < len(queue); i++ {
		reached := queue[i]
		for _, n := range []*flow.Node{g.Nodes[reached.From], g.Nodes[reached.To]} {
			if !onAnyPort(g, n, reached) {
				continue
			}
			for arc, port := range ports(g, n) {
				if port.Scalar != block.Any {
					continue
				}
				if !hasItem(arc) {
					queue = append(queue, arc)
				}
				requireItem(n, arc, start.Item)
			}
		}
	}
}

// onAnyPort reports whether an arc meets a node at a port that takes any item.
func onAnyPort(g *flow.Graph, n *flow.Node, arc *flow.Arc) bool {
	for other, port := range ports(g, n) {
		if other == arc && port.Scalar == block.Any {
			return true
		}
	}
	return false
}
