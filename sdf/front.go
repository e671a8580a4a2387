package sdf

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"sort"

	"github.com/crx-radio/crx/internal/multiples"
)

// A Sizing gives every arc a capacity, which counts its initial tokens. Space is
// claimed when the producer starts, and freed when the consumer ends.
type Sizing struct {
	// Sizes is by arc. A self-loop is no buffer, and has 0.
	Sizes []int64
	// Tokens is their total.
	Tokens int64
	Period *big.Rat
}

// ErrEndless means that a front has no last point, and has been cut short.
var ErrEndless = errors.New("no cycle bounds the period, so larger buffers always shorten it; give the actors self-loops to limit their concurrency")

const endlessPoints = 32

// A sizer models each buffer's free space as an arc back from its consumer.
//
// Whatever limits a sizing, a starved cycle or a slow one, demands that one of the
// buffers on it grow. The least sizing that meets all demands so far is tried
// next, so the first that is faster is the smallest that is (compare Stuijk,
// Geilen and Basten, 2008).
type sizer struct {
	*Graph
	q     []*big.Int
	plain int   // how many arcs the graph itself has
	arcs  []int // by buffer
	cover *cover
	// pinned marks, by buffer, those that are never grown. It may be nil.
	pinned map[int]bool
	// steady is the graph of the last live sizing, once its openings are over.
	steady *Graph
}

func (a *Analysis) newSizer(ctx context.Context) (*sizer, error) {
	if !a.Live() {
		return nil, errNotLive
	}
	g := a.graph
	s := &sizer{q: a.Repetition, plain: len(g.Arcs)}
	var least []int64
	for i, arc := range g.Arcs {
		if arc.From == arc.To {
			continue
		}
		size, err := a.lowerBound(ctx, i)
		if err != nil {
			return nil, err
		}
		s.arcs = append(s.arcs, i)
		least = append(least, size)
	}
	s.Graph = g.Bounded(s.arcs, make([]int64, len(s.arcs)))
	s.cover = newCover(least)
	return s, nil
}

// lowerBound returns a size that an arc needs, whatever the others have.
func (a *Analysis) lowerBound(ctx context.Context, i int) (int64, error) {
	g := a.graph
	if len(g.Openings) == 0 {
		return leastAlone(ctx, g.Arcs[i])
	}
	// An opening may put two branches far out of step, which the search would make up a token at a time.
	return a.leastBeside(ctx, i, nil, nil)
}

// leastBeside returns the size that an arc needs where some others have given room, and the rest have no bound.
func (a *Analysis) leastBeside(ctx context.Context, i int, others []int, rooms []int64) (int64, error) {
	g := a.graph
	var err error
	isLive := func(room int64) bool {
		var starved []Starvation
		if err == nil {
			bounded := g.Bounded(append([]int{i}, others...), append([]int64{room}, rooms...))
			_, starved, err = bounded.liveness(ctx, a.Repetition)
		}
		return starved == nil
	}
	enough := int64(1)
	for enough < maxCount/4 && !isLive(enough) {
		enough *= 2
	}
	room := sort.Search(int(enough), func(room int) bool { return isLive(int64(room)) })
	return g.Arcs[i].Tokens + int64(room), err
}

// grain is the least change of an arc's size that can matter.
func (g *Graph) grain(i int) int64 {
	arc := g.Arcs[i]
	var common int64
	opening := slices.Concat(g.Openings[arc.From].Produce[i], g.Openings[arc.To].Consume[i])
	for _, rate := range slices.Concat(arc.Produce, arc.Consume, opening) {
		common = multiples.GCD(common, rate)
	}
	return common
}

// leastAlone is the size at which an arc's two actors are live by themselves. When
// a producer's phase starts, the consumer may be stuck short of any of its own.
func leastAlone(ctx context.Context, arc Arc) (int64, error) {
	size, common := arc.Tokens, multiples.GCD(sum(arc.Produce), sum(arc.Consume))
	if common == 0 {
		return size, nil
	}
	takers := marks(arc.Consume, int32(len(arc.Consume)), -arc.Tokens, false)
	for _, maker := range marks(arc.Produce, int32(len(arc.Produce)), 0, false) {
		for _, taker := range takers {
			// The most that can wait, short of the taker's rate, at this pair of phases.
			rate := arc.Consume[taker.firing]
			_, short := floorDivide(rate-1-(maker.token-taker.token), common)
			if waiting := rate - 1 - short; waiting >= 0 {
				size = max(size, waiting+arc.Produce[maker.firing])
			}
		}
		if ctx.Err() != nil {
			return 0, ctx.Err()
		}
	}
	return size, nil
}

// live grows the buffers until the least sizing that meets the demands is live.
func (s *sizer) live(ctx context.Context) (Sizing, error) { return s.liveWithin(ctx, math.MaxInt) }

var errTooManyTrials = errors.New("the sizings tried were not live")

// liveWithin is live, but gives up after trying some sizings.
func (s *sizer) liveWithin(ctx context.Context, trials int) (Sizing, error) {
	for range trials {
		sizing := Sizing{Sizes: make([]int64, s.plain)}
		for buffer, i := range s.arcs {
			size := s.cover.sizes[buffer]
			sizing.Sizes[i], sizing.Tokens, s.Arcs[s.plain+buffer].Tokens = size, sizing.Tokens+size, size-s.Arcs[i].Tokens
		}
		steady, cycle, err := s.liveness(ctx, s.q)
		if cycle == nil {
			s.steady = steady
			return sizing, err
		}
		var d demand
		for _, starved := range cycle {
			d = s.grown(d, starved.Arc, starved.Needs-starved.Has)
		}
		if err := s.cover.add(ctx, d); err != nil {
			return sizing, err
		}
	}
	return Sizing{}, errTooManyTrials
}

// grown adds the option of more space on an arc, if it is a buffer's.
func (s *sizer) grown(d demand, arc int, by int64) demand {
	if buffer := arc - s.plain; buffer >= 0 && !s.pinned[buffer] {
		return append(d, option{buffer, s.cover.sizes[buffer] + by})
	}
	return d
}

// Front returns, smallest first, every total of capacities that gives a shorter
// period than any less does. With an error, such as ctx's, it returns the points
// proven so far.
func (a *Analysis) Front(ctx context.Context) (front []Sizing, err error) {
	s, err := a.newSizer(ctx)
	if err != nil {
		return nil, err
	}
	unbounded, err := a.Period(ctx)
	if err != nil {
		return nil, err
	}
	t := newTimer(s.Graph, s.q)
	var best Sizing // not proven until no other sizing of its total is faster
	for {
		sizing, err := s.live(ctx)
		if err != nil {
			return front, err
		}
		if best.Period != nil && sizing.Tokens > best.Tokens && (front == nil || front[len(front)-1].Tokens < best.Tokens) {
			if front = append(front, best); len(front) == endlessPoints && unbounded.Time.Sign() == 0 {
				return front, ErrEndless
			}
		}
		if s.steady != s.Graph {
			t = newTimer(s.steady, s.q)
		}
		p, err := t.period(ctx, best.Period)
		if err != nil {
			return front, err
		}
		if sizing.Period = p.Time; p.Time.Cmp(unbounded.Time) == 0 {
			return append(front, sizing), nil
		} else if best.Period == nil || p.Time.Cmp(best.Period) < 0 {
			best = sizing
		}
		var d demand
		for _, arc := range p.Cycle {
			d = s.grown(d, arc, s.grain(arc))
		}
		if err := s.cover.add(ctx, d); err != nil {
			return front, err
		}
	}
}
