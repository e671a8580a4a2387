package engine

import (
	"slices"

	"github.com/crx-radio/crx/radios/block"
)

// findIslands shares each connected graph's schedule among the parts.
func (e *Engine) findIslands() {
	component, count := e.Graph.Components()
	e.graphs = make([][]*actor, count)
	islands := map[[2]int]*island{}
	for _, step := range e.Schedule {
		key := [2]int{component[step.Actors[0]], e.partOf(step.Actors[0])}
		s := islands[key]
		if s == nil {
			s = &island{}
			islands[key], e.crew.parts[key[1]].islands = s, append(e.crew.parts[key[1]].islands, s)
		}
		if n := len(s.stages); n == 0 || step.Loop || s.stages[n-1].loop {
			s.stages = append(s.stages, stage{loop: step.Loop})
		}
		for _, node := range step.Actors {
			if a := e.actors[node]; a.id == node {
				e.place(a, step.Actors, s)
				e.graphs[key[0]] = append(e.graphs[key[0]], a)
			}
		}
	}
	for _, actors := range e.graphs {
		// Noise and the like must run on for as long as the signal drains.
		sources := preferred(actors, func(a *actor) bool { return len(a.in) == 0 })
		if sources == nil {
			sources = actors[:1]
		}
		for _, a := range sources {
			a.island.sources = append(a.island.sources, a)
		}
	}
}

// place adds an actor, which is one of a step's, to an island.
func (e *Engine) place(a *actor, step []int, s *island) {
	last := &s.stages[len(s.stages)-1]
	a.island, last.actors, s.actors = s, append(last.actors, a), append(s.actors, a)
	gauge := func(arc int, count *int64) {
		if traffic := float64(e.Traffic[arc]); traffic > s.traffic {
			s.count, s.rate, s.traffic = count, e.Rates[arc], traffic
		}
	}
	for i, arc := range a.inArcs {
		if gauge(arc, &a.in[i].taken); !slices.Contains(step, e.Graph.Arcs[arc].From) {
			a.in[i].reserve = a.in[i].produce.Initial
		}
	}
	for i, arc := range a.node.Out {
		gauge(arc, &a.out[i].written)
	}
}

func (e *Engine) markInputs(inputs []int) {
	e.crew.inputs.Store(int32(len(inputs)))
	for _, node := range inputs {
		e.actors[node].input = &e.crew.inputs
		e.Graph.Walk(node, true, true, func(n int) { e.actors[n].island.finite = true })
	}
}

// preferred returns the actors that pass a test: the endpoints, if any do.
func preferred(actors []*actor, test func(*actor) bool) (chosen []*actor) {
	var others []*actor
	for _, a := range actors {
		if test(a) && a.node.Block.Traits.Role != block.NoRole {
			chosen = append(chosen, a)
		} else if test(a) {
			others = append(others, a)
		}
	}
	if chosen == nil {
		return others
	}
	return chosen
}

// pace gives each block that keeps time its pacer, and starts the latency meter.
func (e *Engine) pace() {
	position := map[*actor]int{}
	for _, actors := range e.graphs {
		for i, a := range actors {
			position[a], a.tracer.origin = i, len(a.out) > 0 && slices.Contains(a.island.sources, a)
		}
		for _, a := range preferred(actors, func(a *actor) bool { return len(a.out) == 0 }) {
			a.tracer.end = true
		}
	}
	for _, a := range slices.Concat(e.graphs...) {
		a.tracer.shown = make([]int64, len(a.in))
		for _, arc := range a.inArcs {
			a.tracer.feedback = append(a.tracer.feedback, position[e.actors[e.Graph.Arcs[arc].From]] >= position[a])
		}
		if a.node.Rate > 0 {
			a.pacer = &pacer{rate: a.node.Rate, role: a.node.Block.Traits.Role, after: e.after(a.id, position)}
			for _, p := range e.crew.parts {
				p.tracing = true
			}
		}
	}
}

// after returns the actors of a node's island that do not feed it, and that
// keep no time unless it feeds them.
func (e *Engine) after(node int, position map[*actor]int) (actors []*actor) {
	upstream, downstream := map[int]bool{}, map[int]bool{}
	e.Graph.Walk(node, false, true, func(n int) { upstream[n] = true })
	e.Graph.Walk(node, true, false, func(n int) { downstream[n] = true })
	e.Graph.Walk(node, true, true, func(n int) {
		if e.actors[n].id == n && !upstream[n] && e.partOf(n) == e.partOf(node) && (downstream[n] || e.Graph.Nodes[n].Rate == 0) {
			actors = append(actors, e.actors[n])
		}
	})
	slices.SortFunc(actors, func(a, b *actor) int { return position[a] - position[b] })
	return actors
}
