package grnet

import "github.com/crx-radio/crx/internal/multiples"

// An iteration can be far too long to simulate, where frames have no common factor. This file shows that most
// parts cannot stall, without running them.
//
// Measure each actor's progress in iterations. One that waits for items can be behind its producer by
// only so much, and one that waits for room must be ahead of its consumer by at least so much. Around a ring of
// waits those differences sum to 0. So there is no stall if, around every ring, their greatest values sum to less.

// lead returns the most that a pattern can be ahead of its mean rate, and lag the most that it can be behind, in items.
func (p pattern) lead() float64 {
	return float64(p.items) * float64(p.cycle-p.start-p.span) / float64(p.cycle)
}

func (p pattern) lag() float64 {
	lag := float64(p.items) * float64(p.start) / float64(p.cycle)
	if p.items%p.span != 0 {
		lag++
	}
	return lag
}

// largestStep returns the most items that one step moves.
func (p pattern) largestStep() int64 { return (p.items + p.span - 1) / p.span }

// limits returns the most items by which the producer can be ahead of a consumer that waits for it, and the least
// by which it is ahead if it waits for room, both at their mean rates. The buffer is not usable if it is too small
// for one step.
func (l *link) limits(size int64) (mostWaiting, leastFull float64, isUsable bool) {
	need := max(l.need, l.takes.largestStep())
	room := max(l.room, l.gives.largestStep())
	waiting := need - 1 - l.preloaded + l.From.Skip
	full := size - room - l.preloaded + l.From.Skip
	if l.gives.cycle == 1 && l.takes.cycle == 1 && waiting >= 0 && full >= 0 {
		grain := multiples.GCD(l.gives.items, l.takes.items) // the buffer only ever holds a multiple of it
		waiting = multiples.RoundDown(waiting, grain)
		full = multiples.RoundUp(full, grain)
	}
	mostWaiting = float64(waiting) + l.takes.lead() + l.gives.lag()
	leastFull = float64(full) - l.gives.lead() - l.takes.lag()
	if l.gives == l.takes && l.need == 0 && l.From.Skip == 0 {
		mostWaiting = 0 // a multiplexer that keeps the same turns as its producer waits only for the present step
	}
	return mostWaiting, leastFull, 2*l.room <= size && room+l.preloaded < size
}

// cannotStall reports whether some buffers are enough however the actors' cycles fall.
func (s *simulation) cannotStall(buffers sizes) bool {
	// A gap is the most by which the actor that is waited for can be ahead of the one that waits.
	type gap struct {
		waiter, awaited *simulatedActor
		iterations      float64
	}
	const margin = 1e-6 // of an item, so that a sum of exactly 0 is not rounded to below it
	var gaps []gap
	for _, a := range s.actors {
		for _, l := range a.out {
			mostWaiting, leastFull, isUsable := l.limits(buffers[l.output()])
			if !isUsable {
				return false
			}
			gaps = append(gaps,
				gap{waiter: l.to, awaited: l.from, iterations: (mostWaiting + margin) / l.traffic},
				gap{waiter: l.from, awaited: l.to, iterations: (margin - leastFull) / l.traffic})
		}
	}

	// The longest paths settle unless some ring is longer than 0 (Bellman and Ford).
	const mostRounds = 1000
	ahead := map[*simulatedActor]float64{}
	for range min(len(s.actors)+1, mostRounds) {
		isSettled := true
		for _, g := range gaps {
			if further := ahead[g.waiter] + g.iterations; further > ahead[g.awaited] {
				ahead[g.awaited] = further
				isSettled = false
			}
		}
		if isSettled {
			return true
		}
	}
	return false
}
