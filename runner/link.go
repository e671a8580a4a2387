package runner

import (
	"fmt"
	"slices"

	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/engine"
)

// A link is a radio's packet senders and receivers.
type link struct {
	senders   []block.PacketCounter
	receivers []block.PacketCounter
	// hears pairs a receiver with the sender upstream of it.
	hears    map[block.PacketCounter]block.PacketCounter
	nodes    []int // of the senders and receivers
	compares bool  // a sender keeps what it sent
}

func (p *Plan) link(e *engine.Engine) *link {
	l, g := &link{hears: map[block.PacketCounter]block.PacketCounter{}}, p.layout.Graph
	iterations := p.iterationsHeld()
	for node := range g.Nodes {
		if r, ok := e.Block(node).(block.PacketCounter); ok && g.Nodes[node].Block.Traits.Packets == block.ReceivesPackets {
			l.receivers, l.nodes = append(l.receivers, r), append(l.nodes, node)
		}
		sender, ok := e.Block(node).(block.PacketCounter)
		if !ok || g.Nodes[node].Block.Traits.Packets != block.SendsPackets {
			continue
		}
		l.senders, l.nodes = append(l.senders, sender), append(l.nodes, node)
		g.Walk(node, true, false, func(n int) {
			if r, ok := e.Block(n).(block.PacketCounter); ok && l.hears[r] == nil && g.Nodes[n].Block.Traits.Packets == block.ReceivesPackets {
				l.hears[r] = sender
				inFlight := int(min(iterations*float64(p.layout.Traffic[g.Nodes[node].In[0]]), 64<<20))
				if c, ok := r.(block.Comparer); ok && c.CompareWith(e.Block(node), inFlight) {
					l.compares = true
				}
			}
		})
	}
	return l
}

// read fills in what the radio can know. A receiver that hears no sender in the
// radio can count as lost only the packets whose header arrived.
func (l *link) read(m *Meters) (warnings []string) {
	add := func(total **int64, n int64) {
		if *total == nil {
			*total = new(int64)
		}
		**total += n
	}
	for _, s := range l.senders {
		add(&m.PacketsSent, s.CountPackets().Sent)
	}
	for _, r := range l.receivers {
		got := r.CountPackets()
		add(&m.PacketsGood, got.Good)
		if sender := l.hears[r]; sender != nil {
			add(&m.PacketsLost, max(sender.CountPackets().Sent-got.Good, 0))
			if l.compares {
				add(&m.BitErrors, got.BitErrors)
				add(&m.BitsCompared, got.Bits)
			}
		} else {
			add(&m.PacketsLost, got.Damaged+got.Oversize)
		}
		if got.Oversize > 0 {
			warnings = append(warnings, fmt.Sprintf("%s had a longer payload than the decoder takes; raise its payload size", units.Count(got.Oversize, "packet")))
		}
	}
	return warnings
}

// runsIn reports whether an engine has kept all of the link's blocks.
func (l *link) runsIn(e *engine.Engine) bool {
	return !slices.ContainsFunc(l.nodes, func(node int) bool {
		sender, _ := e.Block(node).(block.PacketCounter)
		receiver, _ := e.Block(node).(block.PacketCounter)
		return !slices.Contains(l.senders, sender) && !slices.Contains(l.receivers, receiver)
	})
}

// surelyLost counts, in a radio that is still running, the packets that arrived damaged or
// have been missing for longer than the given number could be in flight.
func (l *link) surelyLost(inFlight int64) (lost int64) {
	for _, r := range l.receivers {
		got := r.CountPackets()
		n := got.Damaged + got.Oversize
		if sender := l.hears[r]; sender != nil {
			n = max(n, sender.CountPackets().Sent-got.Good-inFlight)
		}
		lost += n
	}
	return lost
}

// iterationsHeld is how many the buffers hold in all, which bounds those in flight
// however a payload is coded on the way.
func (p *Plan) iterationsHeld() (iterations float64) {
	for i, b := range p.Buffers {
		iterations += float64(b.Items+b.Initial+b.Crossing) / float64(p.layout.Traffic[i])
	}
	return iterations
}
