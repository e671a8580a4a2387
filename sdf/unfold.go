package sdf

import (
	"errors"
	"slices"
	"sort"

	"github.com/crx-radio/crx/internal/multiples"
)

// maxLinks keeps an unfolding within about 3 GiB.
const maxLinks = 40_000_000

// ErrUnfolding means that an exact period needs more memory than is allowed.
var ErrUnfolding = errors.New("the cycle that limits the graph unfolds to more than the limit of 40,000,000 dependencies")

// A unit is an actor of a strong component, in a K-periodic schedule: the times
// of its first k cycles of phases are free, and then repeat.
type unit struct {
	cycles int64 // in the component's own iteration
	k      int64 // divides cycles
	times  []int64
	// overtakes is set if a later phase can end before an earlier one. Deliveries,
	// which stay in order, are then events of their own.
	overtakes bool
	first     int32 // its first node
}

func (u *unit) firings() int32 { return int32(u.k) * int32(len(u.times)) }

// delivery returns the node that firing i's tokens follow, and by how long.
func (u *unit) delivery(i int32) (node int32, time int64) {
	if u.overtakes {
		return u.first + u.firings() + i, 0
	}
	return u.first + i, u.times[int(i)%len(u.times)]
}

// An unfolder builds the precedence graph of a K-periodic schedule (Bodin,
// Munier-Kordon and Dupont de Dinechin, 2016), in size linear in the firings.
type unfolder struct {
	// ticks is the lag of one iteration.
	ticks int64
	nodes int32
	to    []int32
	links []link
}

func (f *unfolder) link(to int32, l link) { f.to, f.links = append(f.to, to), append(f.links, l) }

// unfold takes the arcs inside the component; unitOf holds each actor's unit.
func (g *Graph) unfold(units []unit, arcs []int, unitOf []*unit, most float64) (*precedence, int64, error) {
	f := &unfolder{ticks: 1}
	var size, time float64
	for i := range units {
		u := &units[i]
		var ok bool
		repeats := u.cycles / u.k
		if f.ticks, ok = product(f.ticks/multiples.GCD(f.ticks, repeats), repeats); !ok {
			return nil, 0, ErrTooLarge
		}
		size, time = size+float64(u.k)*float64(len(u.times)), time+float64(u.k)*float64(sum(u.times))
	}
	lags := float64(len(units))
	for _, i := range arcs {
		arc := &g.Arcs[i]
		from, to := unitOf[arc.From], unitOf[arc.To]
		size += float64(from.k)*float64(len(from.times)) + float64(to.k)*float64(len(to.times))
		lags = max(lags, float64(arc.Tokens)/float64(sum(arc.Consume))/float64(to.cycles))
	}
	if size > min(most, maxLinks) {
		return nil, 0, ErrUnfolding
	} else if time > maxCount/8 || (lags+size)*float64(f.ticks) > maxCount/8 {
		return nil, 0, ErrTooLarge
	}
	f.to, f.links = make([]int32, 0, int(size)), make([]link, 0, int(size))
	for i := range units {
		f.order(&units[i])
	}
	for _, i := range arcs {
		if f.join(int32(i), &g.Arcs[i], unitOf[g.Arcs[i].From], unitOf[g.Arcs[i].To]); len(f.links) > maxLinks {
			return nil, 0, ErrUnfolding
		}
	}
	return f.sorted(), f.ticks, nil
}

// order keeps an actor's starts, and its deliveries, in sequence.
func (f *unfolder) order(u *unit) {
	u.first = f.nodes
	n := u.firings()
	chain := func() {
		f.link(f.nodes, link{lag: f.ticks / (u.cycles / u.k), from: f.nodes + n - 1, arc: -1})
		for i := range n - 1 {
			f.link(f.nodes+i+1, link{from: f.nodes + i, arc: -1})
		}
		f.nodes += n
	}
	if chain(); u.overtakes {
		for i := range n {
			f.link(f.nodes+i, link{time: u.times[int(i)%len(u.times)], from: u.first + i, arc: -1})
		}
		chain()
	}
}

// A mark is a firing at a place in an arc's stream of tokens: the first token that
// it makes, or the last that it takes.
type mark struct {
	token  int64
	firing int32
}

func marks(rates []int64, firings int32, offset int64, last bool) (all []mark) {
	token := offset
	for i := range firings {
		if rate := rates[int(i)%len(rates)]; rate > 0 && last {
			all, token = append(all, mark{token + rate - 1, i}), token+rate
		} else if rate > 0 {
			all, token = append(all, mark{token, i}), token+rate
		}
	}
	return all
}

func floorDivide(a, b int64) (quotient, remainder int64) {
	if quotient, remainder = a/b, a%b; remainder < 0 {
		return quotient - 1, remainder + b
	}
	return quotient, remainder
}

// join links producers to consumers. The two repeat with different periods, so
// they meet at every offset that is a multiple of the periods' common divisor, g
// tokens. A taker at token u then follows a maker at token v by ⌊(u-v)/g⌋ steps
// of g, for every pair.
func (f *unfolder) join(index int32, arc *Arc, from, to *unit) {
	made, taken := from.k*sum(arc.Produce), to.k*sum(arc.Consume)
	g := multiples.GCD(made, taken)
	step := f.ticks / (from.cycles / from.k) / (made / g)
	makers, takers := marks(arc.Produce, from.firings(), 0, false), marks(arc.Consume, to.firings(), -arc.Tokens, true)
	direct := func(maker, taker mark) {
		node, time := from.delivery(maker.firing)
		steps, _ := floorDivide(taker.token-maker.token, g)
		f.link(to.first+taker.firing, link{time, -steps * step, node, index})
	}
	switch {
	case made == g && (taken != g || len(takers) < len(makers)):
		// Deliveries are in order, so a taker need follow only its last maker.
		for _, taker := range takers {
			_, at := floorDivide(taker.token, g)
			direct(makers[sort.Search(len(makers), func(i int) bool { return makers[i].token > at })-1], taker)
		}
	case taken == g:
		// Starts are in order, so a maker need precede only its first taker.
		for _, maker := range makers {
			_, at := floorDivide(maker.token+arc.Tokens, g)
			direct(maker, takers[sort.Search(len(takers), func(i int) bool { return takers[i].token+arc.Tokens >= at })])
		}
	default:
		f.ring(index, g, step, makers, takers, from, to)
	}
}

// ring stands for all pairs with a node for each maker's remainder modulo g.
func (f *unfolder) ring(index int32, g, step int64, makers, takers []mark, from, to *unit) {
	remainders := make([]int64, len(makers))
	for i, maker := range makers {
		remainders[i] = maker.token % g
	}
	slices.Sort(remainders)
	remainders = slices.Compact(remainders)
	first, count := f.nodes, int32(len(remainders))
	f.nodes += count
	place := func(token int64) (node int32, steps int64) {
		steps, at := floorDivide(token, g)
		i, found := slices.BinarySearch(remainders, at)
		if !found {
			i--
		}
		return first + int32(i), steps
	}
	for _, maker := range makers {
		node, time := from.delivery(maker.firing)
		at, steps := place(maker.token)
		f.link(at, link{time, steps * step, node, index})
	}
	for i := range count - 1 {
		f.link(first+i+1, link{from: first + i, arc: -1})
	}
	f.link(first, link{lag: step, from: first + count - 1, arc: -1})
	for _, taker := range takers {
		at, steps := place(taker.token)
		f.link(to.first+taker.firing, link{lag: -steps * step, from: at, arc: -1})
	}
}

func (f *unfolder) sorted() *precedence {
	p := &precedence{start: make([]int32, f.nodes+1), links: make([]link, len(f.links))}
	for _, to := range f.to {
		p.start[to+1]++
	}
	for i := range f.nodes {
		p.start[i+1] += p.start[i]
	}
	next := slices.Clone(p.start)
	for i, to := range f.to {
		p.links[next[to]] = f.links[i]
		next[to]++
	}
	return p
}
