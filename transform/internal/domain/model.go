package domain

import (
	"maps"
	"slices"

	"github.com/crx-radio/crx/internal/diagram"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/flow"
)

// A Model is a radio in the other tool's terms.
type Model struct {
	Name      string
	Variables []Setting
	Blocks    []Block
	Wires     []Wire
	// Missing names the blocks with no counterpart.
	Missing []string
}

// A Block has no Class if it stands in for a Node with no counterpart.
type Block struct {
	Step
	Node *flow.Node
	// Alone says that it is the whole of its node's counterpart, and so has the node's rates.
	Alone bool
	Cell  diagram.Cell
}

// A Wire joins the output Out of the Block From to the input In of the Block To.
type Wire struct{ From, Out, To, In int }

// A span is the Blocks that stand for one node.
type span struct{ first, last int }

// Translate restates a radio for a tool. Each knob that is a number becomes a variable.
func (t Table) Translate(tool block.Tool, g *flow.Graph, knobs map[string]string) *Model {
	names := namespace{}
	m := &Model{Name: names.fresh(g.Name)}
	variables := map[string]Setting{}
	for _, knob := range slices.Sorted(maps.Keys(knobs)) {
		if x, ok := units.Parse(knobs[knob]); ok {
			variables[knob] = Setting{Name: names.fresh(knob), Value: units.Number(x)}
			m.Variables = append(m.Variables, variables[knob])
		}
	}

	var spans []span
	for _, n := range g.Nodes {
		u := use{tool: tool, node: n, item: itemOf(g, n), variables: variables}
		steps := t.steps(tool, n.Block, u.item.Scalar)
		if steps == nil {
			steps = []Step{{}}
			m.Missing = append(m.Missing, n.Name)
		}
		spans = append(spans, m.addSteps(steps, u, names))
	}
	for arc := range g.Arcs {
		m.addWire(g, arc, spans)
	}
	m.layOut()
	return m
}

// itemOf returns what a node's first output carries, or with none, its first input.
func itemOf(g *flow.Graph, n *flow.Node) block.Item {
	arcs := slices.Concat(n.Out, n.In)
	if len(arcs) == 0 {
		return block.Item{}
	}
	return g.Arcs[arcs[0]].Item
}

// addSteps adds a node's counterpart, with a wire from each step to the next.
func (m *Model) addSteps(steps []Step, u use, names namespace) span {
	first := len(m.Blocks)
	for i, step := range steps {
		step.Name = names.fresh(u.node.Name + " " + step.Name)
		step.Settings = u.fill(step.Settings)
		m.Blocks = append(m.Blocks, Block{Step: step, Node: u.node, Alone: len(steps) == 1})
		if i > 0 {
			m.Wires = append(m.Wires, Wire{From: first + i - 1, To: first + i})
		}
	}
	return span{first: first, last: len(m.Blocks) - 1}
}

// addWire joins the last step of an arc's producer to the first step of its consumer.
func (m *Model) addWire(g *flow.Graph, arc int, spans []span) {
	a := g.Arcs[arc]
	producer := g.Nodes[a.From]
	w := Wire{
		From: spans[a.From].last,
		Out:  slices.Index(producer.Out, arc),
		To:   spans[a.To].first,
		In:   slices.Index(g.Nodes[a.To].In, arc),
	}
	if producer.Block.Traits.Copies && m.Blocks[w.From].Class != "" {
		w.Out = 0 // both tools let one output feed many inputs
	}
	m.Wires = append(m.Wires, w)
}

func (m *Model) layOut() {
	var edges []diagram.Edge
	for _, w := range m.Wires {
		edges = append(edges, diagram.Edge{From: w.From, To: w.To})
	}
	for i, cell := range diagram.Layout(len(m.Blocks), edges) {
		m.Blocks[i].Cell = cell
	}
}

// Place folds a long flow into bands of some columns, and returns a block's place.
func (m *Model) Place(b Block, columns int) (column, row int) {
	lanes := 0
	for _, other := range m.Blocks {
		lanes = max(lanes, other.Cell.Lane+1)
	}
	band := b.Cell.Rank / columns
	return b.Cell.Rank % columns, band*lanes + b.Cell.Lane
}
