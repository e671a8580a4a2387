package engine

import (
	"slices"

	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/radios/block"
)

// tileBytes is how much of a batch passes through a fused chain at a time: with
// two inputs beside it, it stays in a first-level cache.
const tileBytes = 8 << 10

// Fuse chooses the arcs that need no buffer, among those that may lose theirs.
// Such an arc joins two element-wise blocks on one core, so that the second can
// work in place on what the first has just made.
func (l *Layout) Fuse(may func(arc int) bool) {
	g := l.Graph
	loop := make([]int, len(g.Nodes)) // 0 outside any
	for i, step := range l.Schedule {
		for k := 0; step.Loop && k < len(step.Actors); k++ {
			loop[step.Actors[k]] = i + 1
		}
	}
	l.Fused = make([]bool, len(g.Arcs))
	for node, n := range g.Nodes {
		if !n.Block.Traits.Elementwise {
			continue
		}
		if i := slices.IndexFunc(n.In, func(arc int) bool {
			a := g.Arcs[arc]
			return g.Nodes[a.From].Block.Traits.Elementwise && a.Item == g.Arcs[n.Out[0]].Item &&
				loop[a.From] == loop[node] && !l.Crosses(arc) && may(arc)
		}); i >= 0 {
			l.Fused[n.In[i]] = true
		}
	}
}

func (l *Layout) fused(arc int) bool { return l.Fused[arc] }

// Chains returns, at the last node of each fused chain, its nodes in order. A node
// that stands alone is a chain of one, and the other members of a chain have none.
func (l *Layout) Chains() [][]int {
	g := l.Graph
	chains, all := make([][]int, len(g.Nodes)), make([]int, 0, len(g.Nodes))
	for node, n := range g.Nodes {
		if slices.ContainsFunc(n.In, l.fused) {
			continue
		}
		start := len(all)
		for all = append(all, node); len(n.Out) == 1 && l.fused(n.Out[0]); n = g.Nodes[node] {
			node = g.Arcs[n.Out[0]].To
			all = append(all, node)
		}
		chains[node] = all[start:]
	}
	return chains
}

// A fusion fires a chain of blocks as one. Every block still does its own work.
type fusion struct {
	members []member
	inBytes []int // of an item on each of the chain's inputs
	// An item of its output has outBytes, and a tile has tile items.
	outBytes, tile int
}

type member struct {
	block radios.Actor
	// inputs holds each port's place among the chain's inputs, or inPlace.
	inputs []int
	firing radios.Firing
}

const inPlace = -1

func (e *Engine) fuse(chain []int) *fusion {
	g := e.Graph
	u := &fusion{outBytes: g.Arcs[g.Nodes[chain[len(chain)-1]].Out[0]].Item.Bytes()}
	u.tile = max(tileBytes/u.outBytes, 1)
	out := make([]radios.Window, 1)
	var previous block.Merger
	for _, node := range chain {
		next, ports := e.blocks[node], g.Nodes[node].In
		if previous != nil && len(ports) == 1 {
			if merged := previous.Merge(next); merged != nil {
				u.members[len(u.members)-1].block = merged
				previous, _ = merged.(block.Merger)
				continue
			}
		}
		previous, _ = next.(block.Merger)
		m := member{block: next, firing: radios.Firing{In: make([]radios.Window, len(ports)), Out: out}}
		for _, arc := range ports {
			if e.fused(arc) {
				m.inputs = append(m.inputs, inPlace)
			} else {
				m.inputs, u.inBytes = append(m.inputs, len(u.inBytes)), append(u.inBytes, g.Arcs[arc].Item.Bytes())
			}
		}
		u.members = append(u.members, m)
	}
	return u
}

func (u *fusion) Fire(f *radios.Firing) error {
	items := len(f.Out[0]) / u.outBytes
	for from := 0; from < items; from += u.tile {
		to := min(from+u.tile, items)
		out := f.Out[0][from*u.outBytes : to*u.outBytes]
		u.members[0].firing.Out[0] = out // they all share it
		for i := range u.members {
			m := &u.members[i]
			for port, input := range m.inputs {
				if input == inPlace {
					m.firing.In[port] = out
				} else {
					m.firing.In[port] = f.In[input][from*u.inBytes[input] : to*u.inBytes[input]]
				}
			}
			if err := m.block.Fire(&m.firing); err != nil {
				return err
			}
		}
	}
	return nil
}
