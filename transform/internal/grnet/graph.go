package grnet

import (
	"fmt"
	"math/big"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/flow"
)

// A cut says which ports are taken to have no fixed ratio to the rest of their block. Each takes in
// those of the one before. All cut every port of a block whose rates are not known.
type cut int

const (
	atLoose   cut = iota // inputs that are not read in step
	atBursts             // outputs whose rate the data decides, with no ratio of their own
	atGated              // outputs that the data turns on and off
	atNominal            // the outputs of tracking loops
)

// An actor is a block, or a port that has been cut from one.
type actor struct {
	block *Block
	// port is empty for the block itself.
	port string
}

func (c cut) producer(s *Stream) actor {
	isGated := s.IsGated && (c >= atGated || c == atBursts && !s.HasOpenRatio)
	isCut := s.From.Unknown != nil || isGated || c >= atNominal && s.From.IsNominal
	if isCut {
		return actor{block: s.From, port: fmt.Sprint("out", s.Output)}
	}
	return actor{block: s.From}
}

func (c cut) consumer(s *Stream) actor {
	if s.To.Unknown != nil || s.IsLoose {
		return actor{block: s.To, port: fmt.Sprint("in", s.Input)}
	}
	return actor{block: s.To}
}

// actorsOf returns a block's actors. The first is the block itself, if any port is left to it.
func (c cut) actorsOf(b *Block) []actor {
	var all []actor
	for _, s := range b.In {
		all = append(all, c.consumer(s))
	}
	for _, s := range b.Out {
		all = append(all, c.producer(s))
	}
	var itself, ports []actor
	seen := map[actor]bool{}
	for _, a := range all {
		if a.port == "" {
			itself = []actor{a}
		} else if !seen[a] {
			ports = append(ports, a)
		}
		seen[a] = true
	}
	return append(itself, ports...)
}

// graph returns the dataflow graph, whose arcs are numbered as the streams. A port that is cut from its
// block is a source or a sink of its own.
func (n *Network) graph(c cut) *flow.Graph {
	g := &flow.Graph{Name: n.Name}
	nodeOf := map[actor]int{}
	for _, b := range n.Blocks {
		for i, a := range c.actorsOf(b) {
			name := b.Name
			if i > 0 {
				name += ":" + a.port
			}
			nodeOf[a] = g.Add(&flow.Node{Name: name, Pos: b.Pos, Block: &block.Block{Name: b.ID}})
		}
	}
	for _, s := range n.Streams {
		arc := &flow.Arc{
			Name:    s.Name(),
			Pos:     s.Pos,
			From:    nodeOf[c.producer(s)],
			To:      nodeOf[c.consumer(s)],
			Item:    s.item(),
			Produce: block.Output{Rate: int(s.Produce), Initial: int(s.Initial)},
			Consume: block.Input{Rate: int(s.Consume), History: int(s.To.History)},
		}
		if s.IsGated || s.From.IsNominal || s.From.Unknown != nil {
			// GNU Radio runs the block, so the bounds only have to mark the arc as variable.
			arc.Produce.Bound = arc.Produce.Rate
			arc.Produce.Burst = 1
		}
		g.Join(arc)
	}
	return g
}

// item returns what the stream carries, as either end says. Between two unknown blocks it is taken as bytes.
func (s *Stream) item() block.Item {
	switch {
	case s.Item.Length > 0:
		return s.Item
	case s.Takes.Length > 0:
		return s.Takes
	}
	return block.Item{Scalar: block.Byte, Length: 1}
}

// A part is a set of streams that a cut leaves connected.
type part struct {
	streams []*Stream
	// firings holds each actor's, relative to the first's. It follows a spanning tree, so it is arbitrary
	// unless the part isConsistent.
	firings      map[actor]*big.Rat
	isConsistent bool
	cut          cut
}

// parts divides some streams into those that are connected.
func (c cut) parts(streams []*Stream) []*part {
	streamsAt := c.streamsAt(streams)
	var parts []*part
	isTaken := map[*Stream]bool{}
	for _, first := range streams {
		if isTaken[first] {
			continue
		}
		p := &part{firings: map[actor]*big.Rat{c.producer(first): big.NewRat(1, 1)}, isConsistent: true, cut: c}
		for open := []actor{c.producer(first)}; len(open) > 0; open = open[1:] {
			for _, s := range streamsAt[open[0]] {
				if !isTaken[s] {
					isTaken[s] = true
					open = append(open, p.add(s)...)
				}
			}
		}
		parts = append(parts, p)
	}
	return parts
}

func (c cut) streamsAt(streams []*Stream) map[actor][]*Stream {
	at := map[actor][]*Stream{}
	for _, s := range streams {
		at[c.producer(s)] = append(at[c.producer(s)], s)
		at[c.consumer(s)] = append(at[c.consumer(s)], s)
	}
	return at
}

// add takes in a stream of which one end is in the part, and returns the other end if that is new.
func (p *part) add(s *Stream) []actor {
	p.streams = append(p.streams, s)
	from := p.cut.producer(s)
	to := p.cut.consumer(s)
	ratio := big.NewRat(s.Produce, s.Consume)
	switch {
	case p.firings[from] == nil:
		p.firings[from] = ratio.Quo(p.firings[to], ratio)
		return []actor{from}
	case p.firings[to] == nil:
		p.firings[to] = ratio.Mul(p.firings[from], ratio)
		return []actor{to}
	}
	if ratio.Mul(p.firings[from], ratio).Cmp(p.firings[to]) != 0 {
		p.isConsistent = false
	}
	return nil
}

// traffic returns a stream's items for each firing of the part's first actor.
func (p *part) traffic(s *Stream) float64 {
	firings, _ := p.firings[p.cut.producer(s)].Float64()
	return firings * float64(s.Produce)
}
