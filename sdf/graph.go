package sdf

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
)

// ErrTooLarge means that counts of firings, tokens or time pass 2^62.
var ErrTooLarge = errors.New("the graph's counts of firings, tokens or time pass 2^62")

const maxCount = 1 << 62

// A Graph is actors joined by arcs.
type Graph struct {
	Name   string
	Actors []Actor
	Arcs   []Arc
	// TimeDivisor, if not 0, is how many steps of an actor's Times make a unit of time.
	TimeDivisor int64
	// Openings holds that of each actor that has one. They change no rate and no period, but may starve the graph.
	Openings map[int]Opening
}

// An Actor steps through its phases, one a firing, and then starts again.
type Actor struct {
	Name string
	// Times holds each phase's execution time. Nil means one phase, untimed.
	Times []int64
}

// An Arc is a queue of tokens between two actors, given by their indices.
type Arc struct {
	Name     string
	From, To int
	// Produce and Consume hold a rate for each phase of From and of To.
	Produce, Consume []int64
	// Tokens are on the arc at the start.
	Tokens int64
}

func (a *Actor) phases() int { return max(len(a.Times), 1) }

// validate makes the analyses safe from bad indices and from overflow in the
// sums over one cycle of phases.
func (g *Graph) validate() error {
	for _, a := range g.Actors {
		if !summable(a.Times) {
			return fmt.Errorf("actor %s: execution times must be from 0 to 2^62 in all", a.Name)
		}
	}
	for _, a := range g.Arcs {
		switch {
		case min(a.From, a.To) < 0 || max(a.From, a.To) >= len(g.Actors):
			return fmt.Errorf("arc %s: joins an actor that is not in the graph", a.Name)
		case len(a.Produce) != g.Actors[a.From].phases() || len(a.Consume) != g.Actors[a.To].phases():
			return fmt.Errorf("arc %s: needs one rate for each phase of its actors", a.Name)
		case !summable(a.Produce) || !summable(a.Consume) || a.Tokens < 0 || a.Tokens >= maxCount:
			return fmt.Errorf("arc %s: rates and tokens must be from 0 to 2^62 in all", a.Name)
		}
	}
	return g.validateOpenings()
}

func summable(values []int64) bool {
	var total int64
	for _, v := range values {
		if v < 0 || v >= maxCount-total {
			return false
		}
		total += v
	}
	return true
}

func sum(values []int64) (total int64) {
	for _, v := range values {
		total += v
	}
	return total
}

// product multiplies two counts, and reports whether the result is one.
func product(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return int64(low), high == 0 && low < maxCount
}

// Topology returns the matrix Γ: a row for each arc, a column for each actor,
// and the tokens that a cycle of the actor's phases adds to the arc. It is
// dense; no analysis needs it.
func (g *Graph) Topology() [][]int64 {
	rows := make([][]int64, len(g.Arcs))
	for i, a := range g.Arcs {
		rows[i] = make([]int64, len(g.Actors))
		rows[i][a.From] += sum(a.Produce)
		rows[i][a.To] -= sum(a.Consume)
	}
	return rows
}

// An index lists arcs by actor, in two flat slices.
type index struct{ start, arcs []int32 }

func (x index) of(actor int) []int32 { return x.arcs[x.start[actor]:x.start[actor+1]] }

// indexBy files each arc under the actors that ends returns; -1 is no actor.
func (g *Graph) indexBy(ends func(arc int) (int, int)) index {
	x := index{start: make([]int32, len(g.Actors)+1)}
	each := func(visit func(actor, arc int)) {
		for i := range g.Arcs {
			a, b := ends(i)
			for _, actor := range [2]int{a, b} {
				if actor >= 0 {
					visit(actor, i)
				}
			}
		}
	}
	each(func(actor, _ int) { x.start[actor+1]++ })
	for i := range g.Actors {
		x.start[i+1] += x.start[i]
	}
	x.arcs = make([]int32, x.start[len(g.Actors)])
	next := slices.Clone(x.start)
	each(func(actor, arc int) {
		x.arcs[next[actor]] = int32(arc)
		next[actor]++
	})
	return x
}

// inputs and outputs index the arcs that keep accepts.
func (g *Graph) inputs(keep func(arc int) bool) index {
	return g.indexBy(func(i int) (int, int) {
		if keep(i) {
			return g.Arcs[i].To, -1
		}
		return -1, -1
	})
}

func (g *Graph) outputs(keep func(arc int) bool) index {
	return g.indexBy(func(i int) (int, int) {
		if keep(i) {
			return g.Arcs[i].From, -1
		}
		return -1, -1
	})
}

// carries reports whether tokens ever cross the arc from one actor to another.
func (g *Graph) carries(arc int) bool {
	a := &g.Arcs[arc]
	return a.From != a.To && sum(a.Produce) > 0 && sum(a.Consume) > 0
}
