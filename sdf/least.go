package sdf

import (
	"context"
	"errors"
)

// quickTrials is more sizings than a graph takes whose branches keep nearly in step.
const quickTrials = 64

// LeastBuffers returns capacities of least total that keep a live graph live. It
// sets no Period.
func (a *Analysis) LeastBuffers(ctx context.Context) (Sizing, error) {
	return a.leastBuffers(ctx, quickTrials)
}

func (a *Analysis) leastBuffers(ctx context.Context, trials int) (Sizing, error) {
	s, err := a.newSizer(ctx)
	if err != nil {
		return Sizing{}, err
	}
	least := append([]int64(nil), s.cover.sizes...)
	sizing, err := s.liveWithin(ctx, trials)
	if !errors.Is(err, errTooManyTrials) {
		return sizing, err
	}

	// One branch must hold much while another fills, and the search is making that up a token at a time. Room
	// after a relay is worth no more than room before it. So the first is left at its least, and
	// bisection finds what the other buffers need beside it.
	s.pinned = map[int]bool{}
	isAfterRelay := a.graph.afterRelays()
	var pinnedArcs []int
	var rooms []int64
	for buffer, arc := range s.arcs {
		if isAfterRelay[arc] {
			s.pinned[buffer] = true
			pinnedArcs = append(pinnedArcs, arc)
			rooms = append(rooms, least[buffer])
		}
	}
	const mostBisected = 200 // as each takes some tens of analyses of the whole graph
	for buffer, arc := range s.arcs {
		if s.pinned[buffer] || len(s.arcs) > mostBisected {
			continue
		}
		size, err := a.leastBeside(ctx, arc, pinnedArcs, rooms)
		if err != nil {
			return Sizing{}, err
		}
		least[buffer] = max(least[buffer], size)
	}
	s.cover = newCover(least)
	return s.live(ctx)
}

// afterRelays marks the arcs that start empty, and leave an actor which only passes on one token at a time.
func (g *Graph) afterRelays() []bool {
	inputs := make([][]int, len(g.Actors))
	outputs := make([]int, len(g.Actors))
	for i, arc := range g.Arcs {
		inputs[arc.To] = append(inputs[arc.To], i)
		outputs[arc.From]++
	}
	isOne := func(rates []int64) bool { return len(rates) == 1 && rates[0] == 1 }
	marked := make([]bool, len(g.Arcs))
	for i, arc := range g.Arcs {
		in := inputs[arc.From]
		isRelay := len(in) == 1 && outputs[arc.From] == 1 && isOne(g.Arcs[in[0]].Consume) && isOne(arc.Produce)
		marked[i] = isRelay && arc.Tokens == 0 && len(g.Openings) == 0
	}
	return marked
}
