package sdf

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/crx-radio/crx/internal/multiples"
)

// A Period is the time of one iteration, when every actor fires as soon as it can.
// Tokens are taken when a firing starts and appear when it ends, and an actor's
// firings start and deliver in order. Only self-loops limit its concurrency.
type Period struct {
	// Time is 0 if no cycle bounds it.
	Time *big.Rat
	// Cycle holds the arcs of a cycle that limits it, in order.
	Cycle []int
}

// Period is exact, for a live graph. If it fails, at a limit or because ctx has
// ended, the Period returned is a lower bound.
func (a *Analysis) Period(ctx context.Context) (Period, error) {
	if !a.Live() {
		return Period{Time: new(big.Rat)}, errNotLive
	}
	return newTimer(a.steady, a.Repetition).period(ctx, nil)
}

// A timer finds a graph's period, and finds it again after its tokens change.
type timer struct {
	graph      *Graph
	components []*component
	units      []*unit // by actor
	// leastEffort is what unfolding may always spend before execution is tried.
	leastEffort float64
	// anySchedule asks only whether there is a period, not for the least.
	anySchedule bool
}

type component struct {
	units []unit
	arcs  []int
	// factor is how many of its own iterations make one of the graph's.
	factor *big.Rat
	err    error
}

func newTimer(g *Graph, q []*big.Int) *timer {
	groups, groupOf := g.strongComponents(g.inputs(g.carries))
	inner, serial := make([][]int, len(groups)), make([]bool, len(g.Actors))
	for i, arc := range g.Arcs {
		if groupOf[arc.From] == groupOf[arc.To] && sum(arc.Consume) > 0 {
			inner[groupOf[arc.From]] = append(inner[groupOf[arc.From]], i)
		}
		single := func(rates []int64) bool { return slices.Min(rates) == arc.Tokens && slices.Max(rates) == arc.Tokens }
		serial[arc.From] = serial[arc.From] || arc.From == arc.To && arc.Tokens > 0 && single(arc.Produce) && single(arc.Consume)
	}
	t := &timer{graph: g, units: make([]*unit, len(g.Actors)), leastEffort: 3e5 + 30*float64(len(g.Arcs))}
	for i, group := range groups {
		if inner[i] == nil {
			continue
		}
		cycles, factor, err := leastCycles(group, q)
		c := &component{units: make([]unit, len(cycles)), arcs: inner[i], err: err}
		if t.components = append(t.components, c); err == nil {
			c.factor = new(big.Rat).SetFrac(factor, big.NewInt(max(g.TimeDivisor, 1)))
		}
		for k, n := range cycles {
			times := g.Actors[group[k]].Times
			if times == nil {
				times = []int64{0}
			}
			c.units[k] = unit{cycles: n, k: 1, times: times, overtakes: !serial[group[k]] && slices.Min(times) != slices.Max(times)}
			t.units[group[k]] = &c.units[k]
		}
	}
	return t
}

// period stops early at a cycle that takes enough, if that is not nil.
func (t *timer) period(ctx context.Context, enough *big.Rat) (Period, error) {
	worst := Period{Time: new(big.Rat)}
	for _, c := range t.components {
		if err := t.raise(ctx, c, &worst, enough); err != nil {
			return worst, err
		}
	}
	return worst, nil
}

// raise lifts worst to the component's period. Most graphs yield to a little
// unfolding. Those that do not are executed, and failing that unfolded in earnest.
func (t *timer) raise(ctx context.Context, c *component, worst *Period, enough *big.Rat) error {
	if c.err != nil {
		return c.err
	}
	var links, time float64 // of one iteration
	for _, i := range c.arcs {
		u := t.units[t.graph.Arcs[i].To]
		links, time = links+float64(u.cycles)*float64(len(u.times)), time+float64(u.cycles)*float64(sum(u.times))
	}
	err := t.refine(ctx, c, worst, enough, max(min(links/50, 1e7), t.leastEffort))
	if !errors.Is(err, ErrUnfolding) && !errors.Is(err, ErrTooLarge) {
		return err
	}
	iterations := min(max(2e7/links, 12), 1000)
	if e := t.newExecution(c); e != nil && iterations*time < maxCount/4 {
		p, err := e.period(ctx, t.graph, int64(iterations), int64(min(1+links/1e6, 64)))
		if p.Time != nil && p.Time.Mul(p.Time, c.factor).Cmp(worst.Time) > 0 {
			*worst = p
		}
		if p.Time != nil || err != nil {
			return err
		}
	}
	for i := 0; links < maxLinks/4 && i < len(c.units); i++ {
		c.units[i].k = c.units[i].cycles
	}
	return t.refine(ctx, c, worst, enough, math.Inf(1))
}

// refine is K-periodic iteration. A schedule's period is an upper bound, set by
// some loop. If the actors on the loop are unfolded for a whole iteration of their
// own, it is a true cycle and so a lower bound too; if not, they are unfolded
// further. Effort bounds the links visited.
func (t *timer) refine(ctx context.Context, c *component, worst *Period, enough *big.Rat, effort float64) error {
	for enough == nil || worst.Time.Cmp(enough) < 0 {
		g, ticks, err := t.graph.unfold(c.units, c.arcs, t.units, effort)
		if err != nil {
			return err
		}
		policy, loops, err := g.worstLoops(ctx)
		if err != nil {
			return err
		}
		if effort -= float64(len(g.links) * (policy.sweeps + 4)); t.anySchedule && loops[0].lag > 0 {
			return nil
		}
		wanted := map[*unit]int64{}
		for _, l := range loops {
			var time *big.Rat
			if l.lag > 0 {
				time = big.NewRat(l.time, l.lag)
				if time.Mul(time, c.factor).Mul(time, new(big.Rat).SetInt64(ticks)).Cmp(worst.Time) <= 0 {
					break
				}
			}
			if arcs := policy.arcs(l); t.unfolded(arcs, wanted) {
				if time == nil {
					return errNotLive
				}
				*worst = Period{time, arcs}
			}
		}
		if len(wanted) == 0 {
			break
		}
		for u, k := range wanted {
			u.k = k
		}
	}
	return nil
}

// unfolded reports whether a loop's actors are, and otherwise notes what they need.
func (t *timer) unfolded(arcs []int, wanted map[*unit]int64) bool {
	var common int64
	for _, i := range arcs {
		common = multiples.GCD(common, t.units[t.graph.Arcs[i].To].cycles)
	}
	whole := true
	for _, i := range arcs {
		u := t.units[t.graph.Arcs[i].To]
		if need := u.cycles / common; u.k%need != 0 {
			k := max(wanted[u], u.k)
			whole, wanted[u] = false, k/multiples.GCD(k, need)*need
		}
	}
	return whole
}

// hasSchedule reports whether a little unfolding finds a periodic schedule, which
// proves a graph live without running it.
func (g *Graph) hasSchedule(ctx context.Context, q []*big.Int) bool {
	t := newTimer(g, q)
	t.anySchedule = true
	for _, c := range t.components {
		// Every firing must take time, or a cycle with no tokens would look harmless.
		for i := range c.units {
			c.units[i].times, c.units[i].overtakes = slices.Repeat([]int64{1}, len(c.units[i].times)), false
		}
		if c.err != nil || t.refine(ctx, c, &Period{Time: new(big.Rat)}, nil, 10*t.leastEffort) != nil {
			return false
		}
	}
	return true
}
