// Package engine runs a dataflow graph on a static schedule.
//
// In the steady state a pass over the schedule allocates nothing, takes no lock
// and uses no channel. Each actor fires as often as its queues allow, which is
// its share of a scaled iteration unless a rate depends on the data.
package engine

import (
	"cmp"
	"math/bits"
	"slices"
	"time"

	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform/flow"
)

// A Layout is a graph with its schedule and buffers.
type Layout struct {
	Graph    *flow.Graph
	Schedule []sdf.Step
	Traffic  []int64
	Sizes    []Size
	// Parts gives each node its core, from 0; nil puts all on one. No arc may lead
	// to an earlier part, or cross between two if it has initial tokens.
	Parts []int
	// Fused marks the arcs that have no buffer. Fuse sets it.
	Fused []bool
	// Rates holds each arc's items a second, or 0 where nothing keeps time.
	Rates []float64
}

// An Engine is a radio that is built and ready to run.
type Engine struct {
	Layout
	// Allocated counts the bytes of its buffers.
	Allocated int

	// Each node's block and actor. A fused chain has one actor, at its last node.
	blocks []radios.Actor
	actors []*actor
	chains [][]int
	graphs [][]*actor // each connected graph's, in the order of the schedule
	// Each arc's queue at its two ends, which differ if it crosses between cores.
	// A fused arc has no consuming end.
	producing, consuming []*queue
	crew                 *crew
	free                 func()
	epoch                time.Time // of its first run
}

// New builds the blocks and allocates the buffers. Close frees them.
func New(l Layout) (*Engine, error) {
	return build(l, func(node int) radios.Actor { return l.Graph.Nodes[node].Design.New() })
}

func build(l Layout, block func(node int) radios.Actor) (*Engine, error) {
	e := &Engine{Layout: l, chains: l.Chains(), crew: &crew{}}
	for node := range l.Graph.Nodes {
		for len(e.crew.parts) <= l.partOf(node) {
			e.crew.parts = append(e.crew.parts, &part{crew: e.crew, alarm: make(chan struct{}, 1)})
		}
	}
	if err := e.allocate(); err != nil {
		return nil, err
	}
	for node := range l.Graph.Nodes {
		e.blocks = append(e.blocks, block(node))
	}
	e.actors = make([]*actor, len(e.blocks))
	for _, chain := range e.chains {
		if chain != nil {
			e.addActor(chain)
		}
	}
	e.findIslands()
	return e, nil
}

func (e *Engine) addActor(chain []int) {
	last := chain[len(chain)-1]
	a := &actor{id: last, node: e.Graph.Nodes[last], block: e.blocks[last]}
	if len(chain) > 1 {
		a.block = e.fuse(chain)
	}
	for _, arc := range a.node.Out {
		a.out = append(a.out, e.producing[arc])
	}
	for _, node := range chain {
		e.actors[node] = a
		for _, arc := range e.Graph.Nodes[node].In {
			if e.fused(arc) {
				e.producing[arc] = a.out[0] // which counts the same items
			} else {
				a.in, a.inArcs = append(a.in, e.consuming[arc]), append(a.inArcs, arc)
			}
		}
	}
	ins, ports := len(a.in), len(a.in)+len(a.out)
	windows := make([]radios.Window, ports+6) // the rest keeps them apart
	a.firing = radios.Firing{In: windows[:ins:ins], Out: windows[ins:ports:ports], Held: a.node.Design.GroupDelay}
}

func (l *Layout) partOf(node int) int {
	if l.Parts == nil {
		return 0
	}
	return l.Parts[node]
}

// Crosses reports whether an arc joins two cores.
func (l *Layout) Crosses(arc int) bool {
	return l.partOf(l.Graph.Arcs[arc].From) != l.partOf(l.Graph.Arcs[arc].To)
}

// Close frees the buffers.
func (e *Engine) Close() { e.free() }

// Block returns the running block of a node.
func (e *Engine) Block(node int) radios.Actor { return e.blocks[node] }

// allocate cuts one arena into buffers. Those whose sizes are rounder go first,
// which aligns each without padding.
func (e *Engine) allocate() error {
	bytes := func(arc int) int {
		if e.Crosses(arc) {
			return Copies * e.Sizes[arc].Total * e.Graph.Arcs[arc].Item.Bytes()
		}
		return e.Sizes[arc].Total * e.Graph.Arcs[arc].Item.Bytes()
	}
	order, total := make([]int, len(e.Sizes)), 0
	for arc := range order {
		order[arc], total = arc, total+bytes(arc)
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(bits.TrailingZeros(uint(bytes(b))), bits.TrailingZeros(uint(bytes(a))))
	})
	arena, free, err := allocate(total)
	if err != nil {
		return err
	}
	e.Allocated, e.free = len(arena), free
	e.producing, e.consuming = make([]*queue, len(order)), make([]*queue, len(order))
	for _, i := range slices.DeleteFunc(order, e.fused) {
		arc, data := e.Graph.Arcs[i], arena[:bytes(i):bytes(i)]
		q := newQueue(data, arc.Item.Bytes(), e.Sizes[i], arc.Produce, arc.Consume)
		if e.producing[i], e.consuming[i], arena = q, q, arena[len(data):]; e.Crosses(i) {
			q, e.consuming[i] = cross(q, data)
			e.producing[i], q.end.producer, q.end.consumer = q, e.crew.parts[e.Parts[arc.From]], e.crew.parts[e.Parts[arc.To]]
			q.end.producer.outbound = append(q.end.producer.outbound, q)
		}
	}
	return nil
}
