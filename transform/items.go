package transform

import (
	"github.com/crx-radio/crx/internal/process"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/flow"
)

var scalars = map[string]radios.Scalar{
	"BYTE": radios.Byte, "INT16": radios.Int16, "INT": radios.Int32, "INT32": radios.Int32,
	"REAL32": radios.Real, "COMPLEX": radios.Complex,
}

func declaredItem(c process.Channel) radios.Item {
	if scalars[c.Element] == radios.Any || c.Length == 0 {
		panic(c.Pos.Errorf("%s joins two blocks, and carries %s", c.Name, c.Element).
			Fix("a stream is of BYTE, INT16, INT, REAL32 or COMPLEX, or of arrays of one of them"))
	}
	return radios.Item{Scalar: scalars[c.Element], Length: c.Length}
}

// eachPort visits a node's arcs with the ports that they are on.
func eachPort(g *flow.Graph, n *flow.Node, visit func(*flow.Arc, radios.Port)) {
	for i, a := range n.In {
		visit(g.Arcs[a], n.Block.Inputs[min(i, len(n.Block.Inputs)-1)])
	}
	for i, a := range n.Out {
		visit(g.Arcs[a], n.Block.Outputs[min(i, len(n.Block.Outputs)-1)])
	}
}

// resolveItems checks the declared items against the ports, and infers the rest.
func (b *builder) resolveItems() {
	g := b.radio.Flow
	for _, n := range g.Nodes {
		eachPort(g, n, func(arc *flow.Arc, p radios.Port) {
			want := radios.Item{Scalar: p.Scalar, Length: 1}
			if p.Vector && arc.Item.Length > 0 {
				want.Length = arc.Item.Length
			}
			if p.Scalar != radios.Any {
				settle(n, arc, want)
			}
		})
	}
	for _, arc := range g.Arcs {
		spread(g, arc)
	}
	// What is still open is a payload if it meets one, and otherwise samples.
	for _, usual := range []radios.Scalar{radios.Byte, radios.Complex} {
		for _, arc := range g.Arcs {
			payload := g.Nodes[arc.From].Block.Traits.Role == block.PayloadIn || g.Nodes[arc.To].Block.Traits.Role == block.PayloadOut
			if arc.Item.Scalar == radios.Any && (payload || usual == radios.Complex) {
				arc.Item = radios.Item{Scalar: usual, Length: 1}
				spread(g, arc)
			}
		}
	}
}

// settle reports whether the arc had no item before.
func settle(n *flow.Node, arc *flow.Arc, want radios.Item) bool {
	open := arc.Item.Scalar == radios.Any
	if open {
		arc.Item = want
	} else if arc.Item != want {
		panic(n.Pos.Errorf("%s needs %s on %s, which carries %s", n.Name, want, arc.Name, arc.Item).
			Fix("check the order of the blocks and of their channels, and the type of %s", arc.Name))
	}
	return open
}

// spread passes an arc's item through the blocks that take any.
func spread(g *flow.Graph, start *flow.Arc) {
	for open := []*flow.Arc{start}; len(open) > 0 && start.Item.Scalar != radios.Any; open = open[1:] {
		for _, n := range []*flow.Node{g.Nodes[open[0].From], g.Nodes[open[0].To]} {
			generic := false
			eachPort(g, n, func(arc *flow.Arc, p radios.Port) { generic = generic || arc == open[0] && p.Scalar == radios.Any })
			eachPort(g, n, func(arc *flow.Arc, p radios.Port) {
				if generic && p.Scalar == radios.Any && settle(n, arc, start.Item) {
					open = append(open, arc)
				}
			})
		}
	}
}
