package grc

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/flow"
)

// Graph returns the stream blocks with their rates, and notes of what was assumed.
func (f *Flowgraph) Graph(rates Rates) (g *flow.Graph, notes []string, err error) {
	fault := source.Catch(func() { g, notes = f.graph(rates) })
	if fault != nil {
		return nil, nil, fault
	}
	return g, notes, nil
}

// graph numbers the nodes as the uses, and the arcs as the streams.
func (f *Flowgraph) graph(rates Rates) (g *flow.Graph, notes []string) {
	streams := f.directStreams()
	uses := f.streamBlocks(streams, rates)

	g = &flow.Graph{Name: f.Name}
	nodeOf := map[*instance]int{}
	for _, u := range uses {
		nodeOf[u.instance] = g.Add(&flow.Node{Name: u.name, Pos: u.pos, Block: &block.Block{Name: u.id}})
	}
	for _, s := range streams {
		from := nodeOf[s.from.block]
		g.Join(&flow.Arc{
			Name: s.from.String() + "->" + s.to.String(),
			Pos:  s.pos,
			From: from,
			To:   nodeOf[s.to.block],
			Item: uses[from].item(s.from.index),
		})
	}

	for i, u := range uses {
		rounded := u.setRates(g, g.Nodes[i], streams)
		if rounded {
			notes = append(notes, fmt.Sprintf("the ratio of %s is rounded to a fraction with terms up to %s",
				u.name, units.Grouped(maxDenominator)))
		}
	}
	if f.messages > 0 {
		connections := units.Count(int64(f.messages), "message connection")
		notes = append(notes, connections+" set aside: only streams have rates")
	}
	return g, notes
}

// streamBlocks returns the blocks that the streams join, in the file's order, each with its row.
func (f *Flowgraph) streamBlocks(streams []stream, rates Rates) []use {
	joined := map[*instance]bool{}
	for _, s := range streams {
		joined[s.from.block] = true
		joined[s.to.block] = true
	}
	var uses []use
	var unknown []*instance
	for _, b := range f.blocks {
		if !joined[b] {
			continue
		}
		u := use{instance: b, row: rates.find(b), variables: f.variable}
		if u.row == nil {
			unknown = append(unknown, b)
		}
		uses = append(uses, u)
	}
	if unknown != nil {
		panic(unknownBlocks(unknown))
	}
	return uses
}

func unknownBlocks(blocks []*instance) *source.Error {
	var ids []string
	for _, b := range blocks {
		ids = append(ids, b.id)
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	return blocks[0].pos.Errorf("the rates of %s are not known", strings.Join(ids, ", ")).
		Fix("give them in a file for --mapping, as in\n    grc:\n      %s: {consume: 1, produce: 1, item: complex}\n"+
			"  or let GNU Radio expand the graph: crx sweep FILE --engine gnuradio --dir DIR", blocks[0].id)
}

// setRates gives a node's arcs their rates, for the least firing that moves whole items on
// every port. It reports whether a ratio had to be rounded.
func (u use) setRates(g *flow.Graph, n *flow.Node, streams []stream) (rounded bool) {
	var rates []*big.Rat // of the inputs, and then the outputs
	for _, arc := range n.In {
		rates = append(rates, u.count("consume", streams[arc].to.index))
	}
	for _, arc := range n.Out {
		rates = append(rates, u.count("produce", streams[arc].from.index))
	}
	for i, rate := range rates {
		if rate.Denom().Cmp(big.NewInt(maxDenominator)) > 0 {
			rates[i] = approximate(rate)
			rounded = true
		}
	}

	multiple := commonDenominator(rates)
	for i, arc := range n.In {
		g.Arcs[arc].Consume = block.Input{Rate: u.firingItems(rates[i], multiple)}
	}
	for i, arc := range n.Out {
		out := block.Output{
			Rate:    u.firingItems(rates[len(n.In)+i], multiple),
			Initial: u.wholeCount("delay", streams[arc].from.index),
		}
		if strings.EqualFold(u.row["variable"], "true") {
			// GNU Radio runs the block, so the bounds only have to mark the arc as variable.
			out.Bound = out.Rate
			out.Burst = 1
		}
		g.Arcs[arc].Produce = out
	}
	return rounded
}

// firingItems returns a rate times the multiple that makes it whole.
func (u use) firingItems(rate, multiple *big.Rat) int {
	items, _ := new(big.Rat).Mul(rate, multiple).Float64()
	if items > maxCount {
		panic(u.pos.Errorf("a firing of %s moves over 2^30 items", u.name).Fix("use a simpler ratio"))
	}
	return int(items)
}
