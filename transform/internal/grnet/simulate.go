package grnet

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/crx-radio/crx/internal/multiples"
)

// A block can only be helped by what its neighbours do. So whether bounded buffers stall does not depend on
// the order in which blocks run (Parks 1995), and it is enough to let each go as far as it can.

// These bound a simulation. A turn is one actor's, and moves about a buffer of items. So a verdict looks at some
// 10^10 items, in a few seconds. Finding a size takes tens of simulations.
const (
	turnsForVerdict = 4_000_000
	turnsForSizing  = 100_000
)

// An outcome is how a simulation ends.
type outcome int

const (
	runs outcome = iota
	stalls
	tooLong
)

// A simulation runs one consistent part of a network, without its data.
type simulation struct {
	actors []*simulatedActor
	sizes  sizes
}

type simulatedActor struct {
	in, out []*simulatedLink
	// steps is how many it has taken, and period how many it takes in an iteration.
	steps, period int64
}

type simulatedLink struct {
	link
	from, to *simulatedActor
	// traffic is its items, relative to the other links'.
	traffic float64
}

func (m Machine) newSimulation(p *part, o outlook) *simulation {
	s := &simulation{}
	byActor := map[actor]*simulatedActor{}
	var cycles []*big.Rat // of each actor's steps, relative to the others'
	var stepsInCycle []int64
	find := func(a actor, port pattern, itemsInFiring int64) *simulatedActor {
		if byActor[a] == nil {
			byActor[a] = &simulatedActor{}
			s.actors = append(s.actors, byActor[a])
			cycles = append(cycles, new(big.Rat).Mul(p.firings[a], big.NewRat(itemsInFiring, port.items)))
			stepsInCycle = append(stepsInCycle, port.cycle)
		}
		return byActor[a]
	}
	for _, stream := range p.streams {
		l := &simulatedLink{link: m.link(stream, o), traffic: p.traffic(stream)}
		l.from = find(p.cut.producer(stream), l.gives, stream.Produce)
		l.to = find(p.cut.consumer(stream), l.takes, stream.Consume)
		l.from.out = append(l.from.out, l)
		l.to.in = append(l.to.in, l)
	}

	iterations := multiples.CommonDenominator(cycles) // the fewest that make every actor's cycles whole
	for i, a := range s.actors {
		whole, _ := new(big.Rat).Mul(cycles[i], iterations).Float64()
		a.period = int64(min(whole*float64(stepsInCycle[i]), math.MaxInt64/4))
	}
	return s
}

// run decides whether the part stalls with some buffers.
func (s *simulation) run(ctx context.Context, buffers sizes, maxTurns int) outcome {
	if s.cannotStall(buffers) {
		return runs
	}
	return s.play(ctx, buffers, maxTurns)
}

// play starts afresh with some buffers. Once the blocks that skip items have done so, an iteration
// of every actor shows that they can go on for ever.
func (s *simulation) play(ctx context.Context, buffers sizes, maxTurns int) outcome {
	s.sizes = buffers
	for _, a := range s.actors {
		a.steps = 0
	}
	var goals []int64
	for turns := 0; turns < maxTurns && ctx.Err() == nil; turns += len(s.actors) {
		hasMoved := false
		for _, a := range s.actors {
			hasMoved = s.advance(a) || hasMoved
		}
		switch {
		case !hasMoved:
			return stalls
		case goals == nil && !slices.ContainsFunc(s.actors, (*simulatedActor).isSkipping):
			for _, a := range s.actors {
				goals = append(goals, a.steps+a.period)
			}
		case goals != nil && s.hasReached(goals):
			return runs
		}
	}
	return tooLong
}

func (a *simulatedActor) isSkipping() bool {
	return slices.ContainsFunc(a.out, func(l *simulatedLink) bool { return l.gives.moved(a.steps) < l.From.Skip })
}

func (s *simulation) hasReached(goals []int64) bool {
	for i, a := range s.actors {
		if a.steps < goals[i] {
			return false
		}
	}
	return true
}

// advance has an actor take all the steps that it can, and reports whether there were any.
func (s *simulation) advance(a *simulatedActor) bool {
	const mostAtOnce = 1 << 30 // which keeps the counts of a whole simulation within 64 bits
	before := a.steps
	stride := int64(1)
	for stride < mostAtOnce && s.obstacle(a, a.steps+stride).link == nil {
		a.steps += stride
		stride *= 2
	}
	for stride /= 2; stride > 0; stride /= 2 {
		if s.obstacle(a, a.steps+stride).link == nil {
			a.steps += stride
		}
	}
	return a.steps > before
}

// A wait is an actor's, on one of its streams. That is an output if it isFull, and otherwise an input.
type wait struct {
	link   *simulatedLink
	isFull bool
}

// obstacle returns what keeps an actor from its nth step. That has no link if nothing does.
func (s *simulation) obstacle(a *simulatedActor, n int64) wait {
	for _, l := range a.in {
		if !l.hasItems(n, l.from.steps) {
			return wait{link: l}
		}
	}
	for _, l := range a.out {
		if !l.hasRoom(n, l.to.steps, s.sizes[l.output()]) {
			return wait{link: l, isFull: true}
		}
	}
	return wait{}
}

// waits returns, after a run that stalls, a ring of waits in which each is for the actor that has the next.
// It starts with a wait for room that follows a wait for items, if there is one: at the block where
// the routes part.
func (s *simulation) waits() []wait {
	var chain []wait
	placeOf := map[*simulatedActor]int{}
	a := s.actors[0]
	for {
		if place, isRepeat := placeOf[a]; isRepeat {
			chain = chain[place:]
			break
		}
		placeOf[a] = len(chain)
		w := s.obstacle(a, a.steps+1)
		chain = append(chain, w)
		a = w.link.from
		if w.isFull {
			a = w.link.to
		}
	}
	for i, w := range chain {
		if w.isFull && !chain[(i+len(chain)-1)%len(chain)].isFull {
			return slices.Concat(chain[i:], chain[:i])
		}
	}
	return chain
}
