package grnet

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform/flow"
)

// A checker holds a diagnosis as it is made.
type checker struct {
	*Network
	machine Machine
	sizes   sizes
	report  *diagnosis.Report
	// exactParts gives each stream the part within which every ratio is exact. It is made when first needed.
	exactParts map[*Stream]*part
}

func (d *checker) add(f diagnosis.Finding) { d.report.Findings = append(d.report.Findings, f) }

// Graph returns the dataflow graph. It fails if some block's rates are not known.
func (n *Network) Graph(ctx context.Context) (*flow.Graph, error) {
	for _, b := range n.Blocks {
		if b.Unknown != nil {
			return nil, b.Unknown.Err
		}
	}
	b, err := n.balance(ctx)
	return b.graph, err
}

// Diagnose says what would go wrong if GNU Radio ran the network on a machine. In the graph, each port of a block of
// unknown rate is a source or a sink. Routes whose rates disagree are left to the graph's analysis to explain.
func (n *Network) Diagnose(ctx context.Context, m Machine) (*flow.Graph, *diagnosis.Report, error) {
	b, err := n.balance(ctx)
	if err != nil {
		return nil, nil, err
	}
	d := &checker{Network: n, machine: m, sizes: m.allocate(n), report: &diagnosis.Report{}}
	d.report.Findings = append([]diagnosis.Finding{}, n.Findings...)
	d.checkItems()
	d.checkSettings()
	d.checkJoins(b)
	if loop := n.loop(); loop != nil {
		d.reportLoop(loop)
	} else {
		d.findStalls(ctx, b.cut)
	}
	d.reportUnknownBlocks()
	d.reportOpenRoutes()
	d.notePacketLimits()

	var timings []timing
	for _, p := range b.clockCut.parts(n.Streams) {
		if p.isConsistent {
			t := newTiming(p)
			timings = append(timings, t)
			d.checkClocks(t)
			d.checkExpectedRates(t)
			d.checkLooseInputs(p)
		}
	}
	d.listQueues(timings)
	return b.graph, d.report, ctx.Err()
}

// A balance is a network's graph, with as few ports cut from their blocks as leaves it consistent.
type balance struct {
	graph *flow.Graph
	// cut leaves whole only the blocks whose ratios hold.
	cut cut
	// clockCut is the one across which clocks are compared. A sound card must be fed at its rate while a
	// squelch is open, so this leaves such gates whole if it can.
	clockCut cut
	// conflicts are those of the rates as they are written.
	conflicts []sdf.Conflict
}

// isOnlyGuessed reports whether tracking loops may mend the conflicts.
func (b balance) isOnlyGuessed() bool { return b.cut == atNominal }

func (n *Network) balance(ctx context.Context) (balance, error) {
	for _, c := range []cut{atBursts, atGated} {
		if n.isConsistent(c) {
			return balance{graph: n.graph(c), cut: atGated, clockCut: c}, nil
		}
	}
	b := balance{graph: n.graph(atGated), cut: atGated, clockCut: atGated}
	analysis, err := sdf.Analyse(ctx, b.graph.Dataflow())
	if err != nil {
		return balance{}, err
	}
	b.conflicts = analysis.Conflicts
	isFarOff := func(c sdf.Conflict) bool { return factorOf(c) > trackingRange }
	if n.isConsistent(atNominal) && !slices.ContainsFunc(b.conflicts, isFarOff) {
		b.graph = n.graph(atNominal)
		b.cut = atNominal
		b.clockCut = atNominal
	}
	return b, nil
}

func (n *Network) isConsistent(c cut) bool {
	return !slices.ContainsFunc(c.parts(n.Streams), func(p *part) bool { return !p.isConsistent })
}

// factorOf returns how many times faster one route of a conflict is than the other.
func factorOf(c sdf.Conflict) float64 {
	ratio, _ := new(big.Rat).SetFrac(c.Produced, c.Consumed).Float64()
	return max(ratio, 1/ratio)
}

// checkJoins names the tracking loop or the display behind routes that disagree.
func (d *checker) checkJoins(b balance) {
	for _, conflict := range b.conflicts {
		inputs := map[*Block]int{}
		for _, arc := range append([]int{conflict.Arc}, conflict.Others...) {
			s := d.Streams[arc]
			inputs[s.To]++
			if b.isOnlyGuessed() && s.From.IsNominal {
				d.add(s.From.Finding(diagnosis.Undecided, diagnosis.Rates,
					fmt.Sprintf("two routes agree only if %s locks to a rate %.3g%% from its first guess",
						s.From.Name, 100*(factorOf(conflict)-1)),
					"that depends on the signal; if it never locks, the flowgraph stalls"))
				break
			}
			if !b.isOnlyGuessed() && s.To.IsDisplay && inputs[s.To] == 2 {
				d.add(s.To.Finding(diagnosis.Fault, diagnosis.Stall,
					fmt.Sprintf("it stalls: the display %s takes its inputs in step, and they come at rates %s",
						s.To.Name, proportion(factorOf(conflict))),
					"give each stream a display of its own"))
			}
		}
	}
}

// checkItems refuses streams whose ends differ in the size of an item, which is all that GNU Radio compares.
func (d *checker) checkItems() {
	for _, s := range d.Streams {
		if s.Item.Length == 0 || s.Takes.Length == 0 || s.Item.Bytes() == s.Takes.Bytes() {
			continue
		}
		remedy := "give both the same type, or put a converter between them"
		if s.Item.Scalar == s.Takes.Scalar {
			remedy = "give both the same vector length, or put Vector to Stream or Stream to Vector between them"
		}
		f := s.To.Finding(diagnosis.Refusal, diagnosis.ItemSize,
			fmt.Sprintf("%v gives items of %v (%s), and %s:%d takes %v (%s)",
				s.output(), s.Item, units.Count(int64(s.Item.Bytes()), "byte"),
				s.To.Name, s.Input, s.Takes, units.Count(int64(s.Takes.Bytes()), "byte")), remedy)
		f.Pos = s.Pos
		d.add(f)
	}
}

// checkSettings finds a Maxoutbuf with which GNU Radio can make no buffer.
func (d *checker) checkSettings() {
	for _, b := range d.Blocks {
		i := slices.IndexFunc(b.Out, func(s *Stream) bool { return d.sizes[s.output()] == 0 })
		if i < 0 {
			continue
		}
		multiple := d.machine.multiple(b)
		d.add(b.Finding(diagnosis.Fault, diagnosis.Setting,
			fmt.Sprintf("GNU Radio cannot start: %s gives %s at once, and its Maxoutbuf is %d",
				b.Name, items(multiple), b.Out[i].Maxoutbuf),
			fmt.Sprintf("set Maxoutbuf of %s to %d or more", b.Name, 2*multiple)))
	}
}

func (d *checker) reportLoop(loop []*Block) {
	var names []string
	for _, b := range loop {
		names = append(names, b.Name)
	}
	d.add(loop[0].Finding(diagnosis.Fault, diagnosis.Loop,
		fmt.Sprintf("GNU Radio refuses any loop of streams, even one with a delay: %s → %s",
			strings.Join(names, " → "), names[0]),
		"put the recurrence inside one block, such as an IIR filter, or feed it back as messages"))
}

func (d *checker) reportUnknownBlocks() {
	var rows []string
	for _, b := range d.Blocks {
		if b.Unknown == nil {
			continue
		}
		f := b.Finding(diagnosis.Undecided, diagnosis.UnknownRate, b.Unknown.Err.Message, b.Unknown.Err.Remedy)
		f.Pos = b.Unknown.Err.Pos
		d.add(f)
		if !slices.Contains(rows, b.Unknown.Row) {
			rows = append(rows, b.Unknown.Row)
		}
	}
	if rows != nil {
		d.report.Mapping = "grc:\n  " + strings.Join(rows, "\n  ") + "\n"
	}
}

// reportOpenRoutes finds the blocks that are not known well enough to decide routes that rejoin.
func (d *checker) reportOpenRoutes() {
	for _, group := range atLoose.rings(d.Streams) {
		// A route passes through a block if it has streams on two of its ports.
		ports := map[*Block]map[string]bool{}
		isGated := map[*Block]bool{}
		var blocks []*Block
		meet := func(b *Block, port string) {
			if ports[b] == nil {
				ports[b] = map[string]bool{}
				blocks = append(blocks, b)
			}
			ports[b][port] = true
		}
		for _, s := range group {
			meet(s.From, fmt.Sprint("out", s.Output))
			meet(s.To, fmt.Sprint("in", s.Input))
			isGated[s.From] = isGated[s.From] || s.IsGated
		}
		for _, b := range blocks {
			if len(ports[b]) > 1 && b.Unknown == nil {
				d.reportOpenRoute(b, isGated[b])
			}
		}
	}
}

func (d *checker) reportOpenRoute(b *Block, isGated bool) {
	switch {
	case isGated:
		d.add(b.Finding(diagnosis.Undecided, diagnosis.Rates,
			fmt.Sprintf("what %s gives depends on its data, and its route rejoins another", b.Name),
			"the flowgraph stalls if one route falls a buffer behind the other"))
	case b.Doubt != "" && !b.KeepsTime:
		d.add(b.Finding(diagnosis.Undecided, diagnosis.Stall,
			fmt.Sprintf("the route through %s rejoins another, and %s", b.Name, b.Doubt),
			"give the variable a value with --set NAME=VALUE; for taps, [0]*N will do"))
	}
}

// notePacketLimits says how long a packet may be, where the flowgraph does not say how long they are.
func (d *checker) notePacketLimits() {
	var tightest *Stream
	for _, s := range d.Streams {
		isOpen := s.IsPacket && !s.HasPacketLength
		if isOpen && (tightest == nil || d.sizes[s.output()] < d.sizes[tightest.output()]) {
			tightest = s
		}
	}
	if tightest == nil || d.report.Has(diagnosis.Fault, diagnosis.Stall) {
		return
	}
	size := d.sizes[tightest.output()]
	d.add(tightest.To.Finding(diagnosis.Note, diagnosis.Stall,
		fmt.Sprintf("%s waits for whole packets, whose length is not known; one of over %s may stall it",
			tightest.To.Name, items(size/2)),
		fmt.Sprintf("for longer ones, set Minoutbuf of %s to twice their length", tightest.From.Name)))
}
