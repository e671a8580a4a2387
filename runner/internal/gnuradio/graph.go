package gnuradio

import (
	"slices"

	"github.com/crx-radio/crx/internal/multiples"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

// iterationsToMatch returns how many of GNU Radio's iterations make one of the radio that was
// exported, so that a scale means the same for both.
func iterationsToMatch(r *transform.Radio, streams []stream) int64 {
	if r.Spec.IsFlowgraph() {
		return 1
	}
	busiest := int64(1)
	for _, s := range streams {
		busiest = max(busiest, s.Traffic)
	}
	ours, _ := r.Analysis.Traffic() // the export has found it
	return max(slices.Max(ours)/busiest, 1)
}

// graphOf returns the graph of some streams, whose iteration is several of theirs. Each block
// fires as often as leaves whole numbers on all its streams.
func graphOf(streams []stream, iterations int64) *flow.Graph {
	g := &flow.Graph{}
	nodeOf := map[string]int{}
	firings := map[string]int64{}
	for _, s := range streams {
		for _, name := range []string{s.From, s.To} {
			if _, seen := nodeOf[name]; !seen {
				nodeOf[name] = g.Add(&flow.Node{Name: name, Block: &block.Block{Name: name}})
			}
			firings[name] = multiples.GCD(firings[name], s.Traffic)
		}
	}
	for _, s := range streams {
		g.Join(&flow.Arc{
			Name:    s.Name,
			From:    nodeOf[s.From],
			To:      nodeOf[s.To],
			Item:    block.Item{Scalar: block.Byte, Length: s.ItemBytes},
			Produce: block.Output{Rate: int(iterations * s.Traffic / firings[s.From])},
			Consume: block.Input{Rate: int(iterations * s.Traffic / firings[s.To])},
		})
	}
	for _, n := range g.Nodes {
		n.Rate = streams[n.FirstArc()].Rate
	}
	return g
}
