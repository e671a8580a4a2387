package grc

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/transform/flow"
)

// maxDenominator bounds a ratio such as a resampler's; a finer one is rounded.
const maxDenominator = 1 << 16

// Graph returns the stream blocks with their rates, and notes of what was assumed.
func (f *Flowgraph) Graph(rates Rates) (g *flow.Graph, notes []string, err error) {
	if fault := source.Catch(func() { g, notes = f.graph(rates) }); fault != nil {
		return nil, nil, fault
	}
	return g, notes, nil
}

func (f *Flowgraph) graph(rates Rates) (g *flow.Graph, notes []string) {
	streams, used := f.direct(), map[*block]bool{}
	for _, s := range streams {
		used[s.from.block], used[s.to.block] = true, true
	}
	g = &flow.Graph{Name: f.Name}
	var uses []use
	var unknown []*block
	node := map[*block]int{}
	for _, b := range f.order {
		if !used[b] {
			continue
		}
		u := use{f, b, rates.find(b)}
		if node[b], uses = g.Add(&flow.Node{Name: b.name, Pos: b.pos, Block: &radios.Block{Name: b.id}}), append(uses, u); u.row == nil {
			unknown = append(unknown, b)
		}
	}
	if unknown != nil {
		panic(unknownBlocks(unknown))
	}
	for _, s := range streams {
		g.Join(&flow.Arc{Name: s.from.String() + "->" + s.to.String(), Pos: s.pos, From: node[s.from.block], To: node[s.to.block], Item: uses[node[s.from.block]].item(s.from.index)})
	}
	for i, u := range uses {
		if u.setRates(g, g.Nodes[i], streams) {
			notes = append(notes, fmt.Sprintf("the ratio of %s is rounded to a fraction with terms up to %s", u.name, units.Grouped(maxDenominator)))
		}
	}
	if f.messages > 0 {
		notes = append(notes, units.Count(int64(f.messages), "message connection")+" set aside: only streams have rates")
	}
	return g, notes
}

func unknownBlocks(blocks []*block) *source.Error {
	var ids []string
	for _, b := range blocks {
		ids = append(ids, b.id)
	}
	return blocks[0].pos.Errorf("the rates of %s are not known", strings.Join(slices.Compact(slices.Sorted(slices.Values(ids))), ", ")).
		Fix("give them in a file for --mapping, as in\n    grc:\n      %s: {consume: 1, produce: 1, item: complex}\n"+
			"  or let GNU Radio expand the graph: crx sweep FILE --engine gnuradio --dir DIR", blocks[0].id)
}

// setRates makes a firing the least that moves whole items on every port.
func (u use) setRates(g *flow.Graph, n *flow.Node, streams []stream) (rounded bool) {
	var rates []*big.Rat
	for _, arc := range n.In {
		rates = append(rates, u.positive("consume", "1", streams[arc].to.index))
	}
	for _, arc := range n.Out {
		rates = append(rates, u.positive("produce", "1", streams[arc].from.index))
	}
	firing := big.NewRat(1, 1)
	for i, r := range rates {
		if r.Denom().Cmp(big.NewInt(maxDenominator)) > 0 {
			rates[i], rounded = nearby(r), true
		}
		firing.Mul(firing, new(big.Rat).SetInt(new(big.Rat).Mul(rates[i], firing).Denom()))
	}
	for i, r := range rates {
		items, _ := new(big.Rat).Mul(r, firing).Float64()
		if items > maxCount {
			panic(u.pos.Errorf("a firing of %s moves over 2^30 items", u.name).Fix("use a simpler ratio"))
		} else if i < len(n.In) {
			g.Arcs[n.In[i]].Consume = radios.Input{Rate: int(items)}
			continue
		}
		arc := n.Out[i-len(n.In)]
		out := radios.Output{Rate: int(items), Initial: u.whole("delay", "0", streams[arc].from.index)}
		if strings.EqualFold(u.row["variable"], "true") {
			out.Bound, out.Burst = out.Rate, 1
		}
		g.Arcs[arc].Produce = out
	}
	return rounded
}

// nearby is the last convergent of a continued fraction within maxDenominator.
func nearby(r *big.Rat) *big.Rat {
	x, _ := r.Float64()
	p, q, oldP, oldQ := 1.0, 0.0, 0.0, 1.0
	for a := math.Floor(x); a*q+oldQ <= maxDenominator; a = math.Floor(x) {
		p, q, oldP, oldQ, x = a*p+oldP, a*q+oldQ, p, q, 1/(x-a)
	}
	if p == 0 {
		return big.NewRat(1, maxDenominator)
	}
	return big.NewRat(int64(p), int64(q))
}
