package flow

import "github.com/crx-radio/crx/radios/block"

// Configure fixes every node's rates, once each arc has its item.
func (g *Graph) Configure() error {
	for _, n := range g.Nodes {
		if err := g.configure(n); err != nil {
			return n.Pos.Errorf("%s: %v", n.Name, err)
		}
	}
	return nil
}

func (g *Graph) configure(n *Node) error {
	n.Config = n.Block.NewConfig(n.Args, g.items(n.In), g.items(n.Out))
	n.Args = n.Config.Args // with the defaults
	design, err := n.Block.Configure(n.Config)
	if err != nil {
		return err
	}
	// A design may give rates for more channels than this use of the block has.
	design.In = design.In[:min(len(design.In), len(n.In))]
	design.Out = design.Out[:min(len(design.Out), len(n.Out))]
	if err := design.Check(); err != nil {
		return err
	}

	n.Design = design
	for port, arc := range n.In {
		g.Arcs[arc].Consume = design.Input(port)
	}
	for port, arc := range n.Out {
		g.Arcs[arc].Produce = design.Output(port)
	}
	return nil
}

func (g *Graph) items(arcs []int) []block.Item {
	var items []block.Item
	for _, arc := range arcs {
		items = append(items, g.Arcs[arc].Item)
	}
	return items
}
