package engine

import (
	"math"

	"github.com/crx-radio/crx/internal/multiples"
	"github.com/crx-radio/crx/radios/block"
)

// A gate holds an actor to a cognitive engine's time. Clocks, sources, taps and blocks with live
// parameters have one; their queues hold the rest.
type gate struct {
	node  int
	actor *actor
	// rate is its items a second. It is 0 if they do not keep step with a clock, and so have no times.
	rate float64
	// origin is the time of its first item, in seconds.
	origin  float64
	cadence *cadence
	// earlier is added to the actor's count of items, to take in those of earlier engines.
	earlier int64
	// grain is the items that it may do at once, if the first lies before the horizon.
	grain int64

	// timed says that a mode has given it its origin.
	timed bool
	// counted marks that of a block with a limit on its firings, which is there only to give it a time.
	// stoppable marks that of one that a message ends.
	counted, stoppable bool
	// sampleSeconds is how long one of the samples behind a tap's readings lasts.
	sampleSeconds float64

	// Either may be nil.
	tunable *tunable
	tap     *tap
}

func (g *gate) attach(e *Engine) {
	var position int64
	if g.actor != nil {
		position = g.position()
	}
	a := e.actors[g.node]
	g.actor = a
	g.earlier = position - a.clockedItems()
	holds := !g.counted || a.node.Rate > 0 || a.isSource() || g.tunable != nil
	if holds && (a.gate == nil || g.tunable != nil) { // a fused chain may hold a source too
		a.gate = g
	}
	if g.tunable != nil {
		g.tunable.retuner, _ = e.blocks[g.node].(block.Retuner)
	}

	g.grain = int64(a.clockedRate())
	isFreeSource := a.isSource() && a.node.Rate == 0 && g.tunable == nil
	if isFreeSource || a.reactive != nil && a.reactive.byOutput {
		// The blocks after it may need a whole iteration, as of a packet, to reach the horizon.
		g.grain = e.Traffic[a.clockedArc(a.node)]
	}
	if g.tap != nil {
		a.block = g.tap
		g.tap.capacity = max(g.tap.capacity, leastTapItems, 2*a.in[0].size.Capacity)
	}
}

// position returns the number of its next item.
func (g *gate) position() int64 { return g.earlier + g.actor.clockedItems() }

// itemTolerance is the part of an item that is put down to rounding. The relative one takes over
// in a run of many days.
const (
	itemTolerance     = 1e-4
	relativeTolerance = 1e-15
)

// firstItemFrom returns the first item that starts at or after a time.
func (g *gate) firstItemFrom(seconds float64) int64 {
	items := (seconds - g.origin) * g.rate
	return int64(math.Ceil(items - itemTolerance - seconds*g.rate*relativeTolerance))
}

// itemsEndedBy counts those that have ended by a time.
func (g *gate) itemsEndedBy(seconds float64) int64 {
	items := (seconds - g.origin) * g.rate
	return int64(items + itemTolerance + seconds*g.rate*relativeTolerance)
}

// timeOfItem returns when an item starts, in seconds.
func (g *gate) timeOfItem(item int64) float64 { return g.origin + float64(item)/g.rate }

// firstFiringFrom returns the first item of the first firing that starts at or after a time.
func (g *gate) firstFiringFrom(seconds float64) int64 {
	return multiples.RoundUp(g.firstItemFrom(seconds), g.grain)
}

// allow returns how many of an actor's possible firings to do now. It first gives the actor any
// new values that are due.
func (c *control) allow(g *gate, firings int) int {
	position := g.position()
	end := int64(math.MaxInt64)
	switch {
	case g.tap != nil:
		end = position + int64(g.tap.room())
		if g.rate > 0 {
			end = min(end, g.itemsEndedBy(c.horizon))
		}
	case g.rate > 0:
		end = g.firstFiringFrom(c.horizon)
	}
	if t := g.tunable; t != nil {
		if !t.started {
			return 0
		}
		end = min(end, c.retune(t, position))
	}

	if end <= position {
		c.held = true
		return 0
	}
	itemsPerFiring := int64(g.actor.clockedRate())
	return int(min(int64(firings), (end-position-1)/itemsPerFiring+1))
}
