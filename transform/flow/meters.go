package flow

import "github.com/crx-radio/crx/radios/block"

// A Meter is one that a node's block publishes.
type Meter struct {
	block.Meter
	Node int
	// Key is its name in a radio's results: the node's name, a dot, and its own.
	Key string
}

// Meters lists those that the graph's blocks declare.
func (g *Graph) Meters() []Meter {
	var meters []Meter
	for node, n := range g.Nodes {
		for _, m := range n.Block.Meters {
			meters = append(meters, Meter{Meter: m, Node: node, Key: n.Name + "." + m.Name})
		}
	}
	return meters
}
