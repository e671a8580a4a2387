package sdf

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// simulatedPeriod plays a live graph token by token, and reads the period off the
// slowest actor's late start times. It is exact once the graph has settled, and
// repeats within a divisor of the span.
func simulatedPeriod(g *Graph, q []*big.Int) *big.Rat {
	const settle, span = 400, 840
	queues := make([][]int64, len(g.Arcs))
	for i, a := range g.Arcs {
		queues[i] = make([]int64, a.Tokens)
	}
	fired, started, delivered := make([]int64, len(g.Actors)), make([]int64, len(g.Actors)), make([]int64, len(g.Actors))
	fire := func(actor int) bool {
		phase := fired[actor] % int64(len(g.Actors[actor].Times))
		for i, a := range g.Arcs {
			if a.To == actor && int64(len(queues[i])) < a.Consume[phase] {
				return false
			}
		}
		for i, a := range g.Arcs {
			if n := a.Consume; a.To == actor && n[phase] > 0 {
				started[actor], queues[i] = max(started[actor], queues[i][n[phase]-1]), queues[i][n[phase]:]
			}
		}
		delivered[actor] = max(delivered[actor], started[actor]+g.Actors[actor].Times[phase])
		for i, a := range g.Arcs {
			for k := int64(0); a.From == actor && k < a.Produce[phase]; k++ {
				queues[i] = append(queues[i], delivered[actor])
			}
		}
		fired[actor]++
		return true
	}
	runTo := func(iterations int64) []int64 {
		for moved := true; moved; {
			moved = false
			for actor := range g.Actors {
				for fired[actor] < iterations*q[actor].Int64()*int64(len(g.Actors[actor].Times)) && fire(actor) {
					moved = true
				}
			}
		}
		return slices.Clone(started)
	}
	early, late := runTo(settle), runTo(settle+span)
	var slowest int64
	for actor := range late {
		slowest = max(slowest, late[actor]-early[actor])
	}
	return big.NewRat(slowest, span)
}

// live draws a live graph with few tokens, so that it repeats soon.
func live(t *rapid.T, actors, phases int) (*Graph, *Analysis) {
	g := consistent(t, actors, phases)
	for {
		a := analyse(t, g)
		if a.Live() {
			return g, a
		}
		g.Arcs[a.Starved[0].Arc].Tokens++
	}
}

func TestPeriodAgreesWithSimulation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, a := live(t, 4, 3)
		want := simulatedPeriod(g, a.Repetition)
		// With no effort allowed for unfolding, the period comes from execution.
		for _, effort := range []float64{1e9, 0} {
			timer := newTimer(g, a.Repetition)
			timer.leastEffort = effort
			p, err := timer.period(context.Background(), nil)
			if err != nil || p.Time.Cmp(want) != 0 {
				t.Fatalf("effort %v: period %v, %v; simulation %v", effort, p.Time, err, want)
			}
			// The limiting cycle alone must be as slow.
			alone := &Graph{Actors: g.Actors}
			for _, i := range p.Cycle {
				alone.Arcs = append(alone.Arcs, g.Arcs[i])
			}
			if got := simulatedPeriod(alone, a.Repetition); got.Cmp(want) != 0 {
				t.Fatalf("effort %v: the cycle %v has period %v, not %v", effort, p.Cycle, got, want)
			}
		}
	})
}

func TestScheduleProvesOnlyLiveGraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := consistent(t, 5, 3)
		if a := analyse(t, g); g.hasSchedule(context.Background(), a.Repetition) != a.Live() {
			t.Fatalf("live is %v", a.Live())
		}
	})
}

// bounded returns g with the given capacities.
func bounded(g *Graph, sizes []int64) *Graph {
	b := &Graph{Actors: g.Actors, Arcs: slices.Clone(g.Arcs)}
	for i, a := range g.Arcs {
		if a.From != a.To {
			b.Arcs = append(b.Arcs, Arc{From: a.To, To: a.From, Produce: a.Consume, Consume: a.Produce, Tokens: sizes[i] - a.Tokens})
		}
	}
	return b
}

// fastest tries every way to share out spare tokens among the arcs from the first on.
func fastest(t *rapid.T, g *Graph, sizes []int64, first int, spare int64) (best *big.Rat) {
	if first == len(g.Arcs) {
		if a := analyse(t, bounded(g, sizes)); spare == 0 && a.Live() {
			p, _ := a.Period(context.Background())
			return p.Time
		}
		return nil
	}
	arc := g.Arcs[first]
	for extra := int64(0); extra <= spare && (extra == 0 || arc.From != arc.To); extra++ {
		sizes[first] = arc.Tokens + extra
		if p := fastest(t, g, sizes, first+1, spare-extra); p != nil && (best == nil || p.Cmp(best) < 0) {
			best = p
		}
	}
	return best
}

func TestFrontAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, _ := live(t, 3, 2)
		var initial int64
		buffers := 0
		for _, arc := range g.Arcs {
			if arc.From != arc.To {
				initial, buffers = initial+arc.Tokens, buffers+1
			}
		}
		for i, actor := range g.Actors {
			ones := slices.Repeat([]int64{1}, len(actor.Times))
			actor.Times[0]++
			g.Arcs = append(g.Arcs, Arc{From: i, To: i, Produce: ones, Consume: ones, Tokens: 1})
		}
		a := analyse(t, g)
		front, err := a.Front(context.Background())
		least, _ := a.LeastBuffers(context.Background())
		if err != nil || least.Tokens != front[0].Tokens {
			t.Fatalf("front %v, %v; least %v", front, err, least)
		}
		reach := []int64{0, 60, 30, 12, 7, 5}[buffers]
		var got, want []string
		for _, p := range front {
			if simulated := simulatedPeriod(bounded(g, p.Sizes), a.Repetition); simulated.Cmp(p.Period) != 0 {
				t.Fatalf("sizes %v give %v, not %v", p.Sizes, simulated, p.Period)
			} else if p.Tokens <= initial+reach {
				got = append(got, fmt.Sprint(p.Tokens, p.Period))
			}
		}
		var last *big.Rat
		for spare := range reach + 1 {
			if p := fastest(t, g, make([]int64, len(g.Arcs)), 0, spare); p != nil && (last == nil || p.Cmp(last) < 0) {
				want, last = append(want, fmt.Sprint(initial+spare, p)), p
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("front %v, brute force %v", got, want)
		}
	})
}

func TestBisectingKeepsTheLeastTotal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, _ := live(t, 4, 2)
		for i := range g.Arcs { // some arcs get a relay
			if g.Arcs[i].From != g.Arcs[i].To && rapid.Bool().Draw(t, "relay") {
				relay := len(g.Actors)
				g.Actors = append(g.Actors, Actor{})
				one := []int64{1}
				g.Arcs = append(g.Arcs, Arc{From: relay, To: g.Arcs[i].To, Produce: one, Consume: g.Arcs[i].Consume})
				g.Arcs[i].To, g.Arcs[i].Consume = relay, one
			}
		}
		a := analyse(t, g)
		stepwise, _ := a.leastBuffers(context.Background(), math.MaxInt)
		bisected, err := a.leastBuffers(context.Background(), 0)
		if err != nil || bisected.Tokens != stepwise.Tokens || !analyse(t, bounded(g, bisected.Sizes)).Live() {
			t.Fatalf("got %v, %v; want a total of %d", bisected, err, stepwise.Tokens)
		}
	})
}
