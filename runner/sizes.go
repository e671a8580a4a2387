package runner

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sort"

	"github.com/crx-radio/crx/internal/spelling"
	"github.com/crx-radio/crx/sdf"
)

// checkSizes refuses sizes given by hand at which the radio would jam.
func (p *Plan) checkSizes() error {
	g := p.layout.Graph
	var names []string
	for _, arc := range g.Arcs {
		names = append(names, arc.Name)
	}
	given := slices.Sorted(maps.Keys(p.knobs.Buffers))
	for _, name := range given {
		if !slices.Contains(names, name) {
			return fmt.Errorf("%s has no arc %s\n  %s", p.radio.Spec.Name, name, spelling.Hint(name, names, "`crx check` lists its arcs"))
		}
	}
	items := make([]int64, len(p.Buffers))
	for i, b := range p.Buffers {
		items[i] = int64(b.Items)
	}
	if len(given) == 0 || p.fits(items) {
		return nil
	}
	// Those before the one to blame keep their sizes, and those after it are roomy.
	trial := slices.Clone(items)
	for _, name := range given {
		i := slices.Index(names, name)
		trial[i] = max(items[i], p.layout.Traffic[i])
	}
	for _, name := range given {
		i := slices.Index(names, name)
		if trial[i] = items[i]; !p.fits(trial) {
			least := sort.Search(int(p.layout.Traffic[i]), func(n int) bool { trial[i] = int64(n); return p.fits(trial) })
			return fmt.Errorf("a buffer of %d on %s is too small\n  the least that works is %d", items[i], name, least)
		}
	}
	return nil
}

// fits reports whether the radio is live with the given items on each arc, beside
// any delay's tokens.
func (p *Plan) fits(items []int64) bool {
	g := p.unbounded()
	for i, arc := range g.Arcs {
		if items[i] < arc.Produce[0] {
			return false
		}
		g.Arcs = append(g.Arcs, sdf.Arc{From: arc.To, To: arc.From, Produce: arc.Consume, Consume: arc.Produce, Tokens: items[i]})
	}
	a, err := sdf.Analyse(context.Background(), g)
	return err == nil && a.Live()
}

// unbounded is the graph as it is run: outside a loop, a delay's tokens stay put, and
// a fused chain takes all its inputs at once.
func (p *Plan) unbounded() *sdf.Graph {
	g, stepOf := p.layout.Graph.Dataflow(), map[int]int{}
	for i, step := range p.layout.Schedule {
		for _, node := range step.Actors {
			stepOf[node] = i
		}
	}
	for i, arc := range g.Arcs {
		if stepOf[arc.From] != stepOf[arc.To] {
			g.Arcs[i].Tokens = 0
		}
	}
	for last, chain := range p.layout.Chains() {
		for _, node := range chain {
			for _, arc := range p.layout.Graph.Nodes[node].In {
				if !p.layout.Fused[arc] {
					g.Arcs[arc].To = last
				}
			}
		}
	}
	return g
}

// fraction returns sizes of one part in some of an iteration, or the least that
// keep the radio live where those are more.
func (p *Plan) fraction(ctx context.Context, parts int64) (map[string]int, error) {
	g := p.unbounded()
	a, err := sdf.Analyse(ctx, g)
	if err != nil {
		return nil, err
	}
	least, err := a.LeastBuffers(ctx)
	if err != nil {
		return nil, err
	}
	sizes := map[string]int{}
	for i, arc := range g.Arcs {
		if !p.layout.Fused[i] {
			sizes[arc.Name] = int(max(least.Sizes[i]-arc.Tokens, arc.Produce[0], p.layout.Traffic[i]/parts))
		}
	}
	return sizes, nil
}
