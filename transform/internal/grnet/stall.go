package grnet

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/multiples"
	"github.com/crx-radio/crx/internal/units"
)

// largestBuffer is the most items that GNU Radio can count in one.
const largestBuffer = 1 << 31

// findStalls looks for blocks that wait for ever, in the buffers that GNU Radio gives. A ring of waits lies
// on one stream, or on routes that rejoin, so each of those is simulated alone.
func (d *checker) findStalls(ctx context.Context, c cut) {
	for _, group := range c.rings(d.Streams) {
		d.findStall(ctx, c.parts(group)[0])
	}
}

func (d *checker) findStall(ctx context.Context, p *part) {
	cannotBeMade := func(s *Stream) bool { return d.sizes[s.output()] == 0 }
	if !p.isConsistent || slices.ContainsFunc(p.streams, cannotBeMade) {
		return // those have been reported
	}
	worst := d.machine.newSimulation(p, atWorst)
	switch worst.run(ctx, d.sizes, turnsForVerdict) {
	case runs:
		return
	case tooLong:
		fork := p.streams[0].From
		d.add(fork.Finding(diagnosis.Undecided, diagnosis.Stall,
			"the routes from "+fork.Name+" may stall after a long time, when their frames fall badly together",
			"use frames with a smaller common multiple, or a larger Minoutbuf on the route that waits"))
		return
	}

	best := d.machine.newSimulation(p, atBest)
	isCertain := best.run(ctx, d.sizes, turnsForVerdict) == stalls
	ring := worst.waits()
	if isCertain {
		ring = best.waits()
	}
	st := stall{ring: ring, part: p, given: d.sizes, least: worst.leastSizes(ctx, d.sizes)}
	severity, lead := diagnosis.Fault, "it stalls"
	if hidden := st.hierarchicalBlock(); hidden != nil {
		severity = diagnosis.Undecided
		lead = fmt.Sprintf("it stalls unless the buffers inside %s make up the difference", hidden.Name)
	} else if !isCertain {
		severity, lead = diagnosis.Undecided, "it may stall, as the timing falls"
	}
	starved, cause := st.explain()
	finding := starved.Finding(severity, diagnosis.Stall, lead+": "+cause, "")
	finding.Minoutbuf, finding.Remedy = st.remedy(d.machine)
	d.add(finding)
}

// leastSizes returns buffers in which the simulation runs, or nil if it finds none. It doubles a full buffer until
// there is no stall, and then takes back from each what it does not need.
func (s *simulation) leastSizes(ctx context.Context, given sizes) sizes {
	const mostActors = 500 // past which the many simulations would take minutes
	if len(s.actors) > mostActors {
		return nil
	}
	trial := sizes{}
	for _, a := range s.actors {
		for _, l := range a.out {
			trial[l.output()] = given[l.output()]
		}
	}
	var grown []output
	for s.run(ctx, trial, turnsForSizing) == stalls {
		full, found := bufferToGrow(s.waits())
		if !found || trial[full] > largestBuffer {
			return nil
		}
		if !slices.Contains(grown, full) {
			grown = append(grown, full)
		}
		trial[full] *= 2
	}
	for _, o := range grown {
		tooFew, enough := given[o]-1, trial[o]
		for enough-tooFew > 1 {
			trial[o] = (tooFew + enough) / 2
			if s.suffice(ctx, trial) {
				enough = trial[o]
			} else {
				tooFew = trial[o]
			}
		}
		trial[o] = enough
	}
	return trial
}

// suffice reports whether the simulation runs with some buffers, or at least goes far. With barely enough room on
// one route it moves a few items a turn, and may never reach a stall that lies on another.
func (s *simulation) suffice(ctx context.Context, buffers sizes) bool {
	const manyFills = 20
	result := s.run(ctx, buffers, turnsForSizing)
	hasCrawled := func(a *simulatedActor) bool {
		return slices.ContainsFunc(a.out, func(l *simulatedLink) bool {
			return l.written(a.steps) < manyFills*buffers[l.output()]
		})
	}
	return result == runs || result == tooLong && !slices.ContainsFunc(s.actors, hasCrawled)
}

// bufferToGrow returns the first full buffer in a ring of waits that Minoutbuf can set, or else the first.
func bufferToGrow(ring []wait) (o output, found bool) {
	for _, w := range ring {
		if w.isFull && !w.link.From.IgnoresSettings {
			return w.link.output(), true
		}
	}
	return ring[0].link.output(), ring[0].isFull
}

// A stall is a ring of waits in some part, with the buffers that it was given and the least that would do.
type stall struct {
	ring         []wait
	part         *part
	given, least sizes
}

// hierarchicalBlock returns one whose own buffers would add to those that are full, if there is one.
func (st stall) hierarchicalBlock() *Block {
	for _, w := range st.ring {
		if w.isFull && w.link.To.IsHierarchical && !w.link.IsPacket {
			return w.link.To
		}
	}
	return nil
}

// fullRoute returns the ring's first run of full streams, from where the routes part to where they meet.
func (st stall) fullRoute() []*simulatedLink {
	route := []*simulatedLink{st.ring[0].link}
	for _, w := range st.ring[1:] {
		if !w.isFull {
			break
		}
		route = append(route, w.link)
	}
	return route
}

// explain returns the block that is held up, and says why.
func (st stall) explain() (*Block, string) {
	for _, w := range st.ring {
		if l := w.link; w.isFull && 2*l.room > st.given[l.output()] {
			return l.From, fmt.Sprintf("%s gives %s at once, and may fill only half of the %s that GNU Radio gives %v",
				l.From.Name, items(l.room), units.Grouped(st.given[l.output()]), l.output())
		}
	}
	route := st.fullRoute()
	first := route[0]
	if len(st.ring) == 2 && st.ring[1].link == first {
		return first.To, st.explainOneStream(first)
	}

	var buffers []string
	for _, l := range route {
		buffers = append(buffers, fmt.Sprintf("%v %s", l.output(), units.Grouped(st.given[l.output()])))
	}
	join := route[len(route)-1].To
	lacking := "more"
	if held := st.routeItems(st.least); held > st.routeItems(st.given) {
		lacking = items(held)
	}
	return join, fmt.Sprintf("the route from %s to %s must hold %s while the other route fills, and GNU Radio gives %s",
		first.From.Name, join.Name, lacking, strings.Join(buffers, " and "))
}

func (st stall) explainOneStream(l *simulatedLink) string {
	wanted := items(l.need)
	if l.IsPacket {
		wanted = "a packet of " + wanted
	}
	size := st.given[l.output()]
	if l.need < size {
		wanted += fmt.Sprintf(" and %s needs room for %s more", l.From.Name, units.Grouped(l.room))
	}
	return fmt.Sprintf("%s waits for %s, and GNU Radio gives %v a buffer of %s, one of which stays empty",
		l.To.Name, wanted, l.output(), units.Grouped(size))
}

// routeItems returns what the full route holds with some buffers, in items of its first stream.
func (st stall) routeItems(buffers sizes) int64 {
	route := st.fullRoute()
	total := 0.0
	for _, l := range route {
		held := buffers[l.output()] - 1 - l.preloaded
		total += float64(held) * st.part.traffic(route[0].Stream) / st.part.traffic(l.Stream)
	}
	return int64(total)
}

// remedy returns the sizes that mend the stall, by output, and says how to set them.
func (st stall) remedy(m Machine) (map[string]int64, string) {
	if st.least == nil {
		return nil, "no size that mends it was found; raise Minoutbuf on the full route, or use shorter frames"
	}
	mended := map[string]int64{}
	steps := map[string]string{}
	for _, s := range st.part.streams {
		o := s.output()
		if st.least[o] <= st.given[o] {
			continue
		}
		// In the least buffer the blocks would wait for one another at every step.
		size := multiples.RoundUp(2*st.least[o], m.multiple(s.From))
		mended[o.String()] = size
		steps[o.String()] = s.howToGrow(size) + fmt.Sprintf(" (about %d is the least that works)", st.least[o])
	}
	var inOrder []string
	for _, name := range slices.Sorted(maps.Keys(steps)) {
		inOrder = append(inOrder, steps[name])
	}
	return mended, strings.Join(inOrder, "\n  and ")
}

func (s *Stream) howToGrow(size int64) string {
	step := fmt.Sprintf("set Minoutbuf of %s to %d", s.From.Name, size)
	if s.From.IgnoresSettings {
		step = fmt.Sprintf("%s ignores Minoutbuf, so add a Python Snippet with self.%[1]s.set_min_output_buffer(%d, %d)",
			s.From.Name, s.Output, size)
	}
	if s.Maxoutbuf > 0 {
		step += ", and clear its Maxoutbuf"
	}
	return step
}

func items(n int64) string { return units.Count(n, "item") }
