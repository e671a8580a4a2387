package transform

import (
	"fmt"
	"maps"
	"path"
	"slices"

	"github.com/crx-radio/crx/internal/process"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/spelling"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/transform/flow"
)

// ports returns the channels of one side of a block that are arcs.
func (b *builder) ports(u *use, channels []int, far map[int]*process.Process, want []radios.Port, verb string) (arcs []int) {
	var others []int
	for _, channel := range channels {
		if b.blocks[far[channel]] != nil {
			arcs = append(arcs, channel)
		} else {
			others = append(others, channel)
		}
	}
	many := len(want) > 0 && want[len(want)-1].Many
	switch {
	case len(others) > 0 && (u.relay == nil || len(arcs) < len(want)):
		panic(b.looseEnd(u, others, far, verb))
	case len(arcs) < len(want) || len(arcs) > len(want) && !many:
		panic(u.process.Pos.Errorf("%s %s %d streams, and as the block %s it needs %d", u.process.Name, verb, len(arcs), u.block.Name, len(want)).
			Fix("give each port a channel of its own; fan.out copies a stream, and add joins two"))
	}
	return arcs
}

// looseEnd blames the process that stands where a block should.
func (b *builder) looseEnd(u *use, channels []int, far map[int]*process.Process, verb string) *source.Error {
	// A process that collects progress hears from every block; a stray one, from few.
	links := func(channel int) int {
		if p := far[channel]; p != nil {
			return len(p.Inputs) + len(p.Outputs)
		}
		return 0
	}
	channel := slices.MinFunc(channels, func(x, y int) int { return links(x) - links(y) })
	name, p := b.tree.Channels[channel].Name, far[channel]
	switch {
	case p == nil && verb == "writes":
		return u.process.Pos.Errorf("%s writes %s, which nothing reads", u.process.Name, name).Fix("end the stream in data.sink, rf.out or discard")
	case p == nil:
		return u.process.Pos.Errorf("%s reads %s, which nothing writes", u.process.Name, name).Fix("start the stream with data.source, rf.in or another block")
	case b.holdsBlock(p):
		return u.process.Pos.Errorf("%s %s %s, whose other end is not in a PROC of its own", u.process.Name, verb, name).
			Fix("move the code at the other end into a PROC, and call that in the PAR")
	}
	return p.Pos.Errorf("%s is on the signal path, and is not a known block", p.Name).
		Fix("%s", nearestBlock(p, slices.Sorted(maps.Keys(b.spec.mapping.processes))))
}

func nearestBlock(p *process.Process, known []string) string {
	nearest, _ := spelling.Nearest(p.Name, known)
	return fmt.Sprintf("the nearest block is %s; --mapping FILE can tie %s to one", nearest, p.Name)
}

// connect makes the arcs in order of their producers, which orders Γ's rows.
func (b *builder) connect(uses []*use) {
	g, arcOf := b.radio.Flow, map[int]int{}
	for _, u := range uses {
		for n := u.first; n < u.last; n++ {
			g.Join(&flow.Arc{Name: fmt.Sprintf("%s/%d", path.Dir(g.Nodes[n].Name), n-u.first+1), Pos: u.process.Pos, From: n, To: n + 1})
		}
		for _, channel := range b.ports(u, u.outputs, b.reader, u.block.Outputs, "writes") {
			c, to := b.tree.Channels[channel], b.blocks[b.reader[channel]]
			arc := &flow.Arc{Name: c.Name, Pos: c.Pos, From: u.last, To: to.first}
			// A relay-style channel's type is that of its meta-data, not its stream.
			if u.relay == nil && to.relay == nil {
				arc.Item = declaredItem(c)
			}
			arcOf[channel] = len(g.Arcs)
			g.Join(arc)
		}
	}
	for _, u := range uses {
		n := g.Nodes[u.first]
		n.In = nil
		for _, channel := range b.ports(u, u.inputs, b.writer, u.block.Inputs, "reads") {
			n.In = append(n.In, arcOf[channel])
		}
	}
	seen := map[string]int{}
	for _, arc := range g.Arcs {
		if seen[arc.Name]++; seen[arc.Name] > 1 {
			arc.Name = fmt.Sprintf("%s#%d", arc.Name, seen[arc.Name])
		}
	}
}
