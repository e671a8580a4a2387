package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crx-radio/crx/internal/frontend"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

// A Change says what turning a knob took.
type Change struct {
	// Took includes checking and planning, while the old radio ran on; it stood still for Paused.
	Took, Paused time.Duration
	// Restarted says that the rates changed, so that the blocks began afresh and what was
	// in flight was dropped.
	Restarted bool
}

// Set turns one knob: scale, cores, or one of the spec's.
func (l *Live) Set(ctx context.Context, knob, value string) (Change, error) {
	return l.change(func(r *transform.Radio, k Knobs) (*transform.Radio, Knobs, error) {
		n, err := strconv.Atoi(value)
		switch {
		case knob != "scale" && knob != "cores":
			r, err = r.With(ctx, map[string]string{strings.TrimPrefix(knob, "spec."): value})
		case err != nil || n < 1:
			err = fmt.Errorf("%s must be a whole number from 1", knob)
		case knob == "scale":
			k.Scale, k.Baseline, k.Buffers = n, false, nil
		default:
			k.Cores, k.Parts = n, nil
		}
		return r, k, err
	})
}

// Swap runs another radio, or the same with other knobs. If that fails, the old one runs on.
func (l *Live) Swap(r *transform.Radio, k Knobs) (Change, error) {
	return l.change(func(*transform.Radio, Knobs) (*transform.Radio, Knobs, error) { return r, k, nil })
}

func (l *Live) change(choose func(*transform.Radio, Knobs) (*transform.Radio, Knobs, error)) (c Change, err error) {
	l.changing.Lock()
	defer l.changing.Unlock()
	begun, old := time.Now(), l.Status()
	r, k, err := choose(old.Radio, old.Knobs)
	if err != nil {
		return c, err
	} else if r.Spec.IsFlowgraph() {
		return c, needsGNURadio(r)
	}
	p, err := NewPlan(r, k)
	if err != nil {
		return c, err
	}
	err = l.between(func() error {
		if l.Status().Ended || l.engine.Ending() {
			return ErrEnded
		}
		still := time.Now()
		err := l.adopt(p)
		c = Change{time.Since(begun), time.Since(still), !sameRates(old.Radio.Flow, r.Flow)}
		if err == nil {
			l.totals.Reconfiguration = c.Paused.Seconds()
		}
		return err
	})
	return c, err
}

func sameRates(a, b *flow.Graph) bool {
	return slices.EqualFunc(a.Nodes, b.Nodes, func(x, y *flow.Node) bool { return x.Name == y.Name && x.Block.Name == y.Block.Name }) &&
		slices.EqualFunc(a.Arcs, b.Arcs, func(x, y *flow.Arc) bool {
			return x.From == y.From && x.To == y.To && x.Item == y.Item && x.Consume == y.Consume && x.Produce.Rate == y.Produce.Rate && x.Produce.Initial == y.Produce.Initial
		})
}

// sameBlock holds for a catalogue's block with the same arguments. A user's own is the
// same only within one radio, as any knob may be in its text.
func sameBlock(a, b *flow.Node) bool {
	return a.Block == b.Block && slices.EqualFunc(a.Args, b.Args, func(x, y []float64) bool {
		return slices.EqualFunc(x, y, func(p, q float64) bool { return math.Float64bits(p) == math.Float64bits(q) })
	})
}

// adopt replaces the paused engine with one for a plan, or leaves all as it was.
func (l *Live) adopt(p *Plan) error {
	old, g := l.Status().Plan, p.layout.Graph
	carry := old != nil && sameRates(old.layout.Graph, g)
	var e *engine.Engine
	var err error
	if carry {
		e, err = l.engine.Handover(p.layout, func(node int) bool { return sameBlock(old.layout.Graph.Nodes[node], g.Nodes[node]) })
	} else {
		e, err = engine.New(p.layout)
	}
	if err != nil {
		return err
	}
	run, streams, err := l.connect(e, p, old, carry)
	if err != nil {
		e.Close()
		return err
	}
	if e, l.engine, l.run = l.engine, e, run; e != nil {
		e.Close()
	}
	if !carry || !l.link.runsIn(l.engine) {
		l.link, l.totals, l.inFlight = p.link(l.engine), Meters{}, 0
	}
	l.inFlight = max(l.inFlight, int64(p.iterationsHeld())+2)
	knobs := p.knobs
	knobs.Parts = p.Parts
	l.publish(func(s *Status) {
		if s.Radio, s.Plan, s.Knobs, s.Simulated = p.radio, p, knobs, p.simulated(streams.RFIn != nil, streams.RFOut != nil); !carry {
			s.Meters, s.Recent = nil, nil
		}
	})
	return nil
}

// connect ties an engine to the outside, retuning the front ends if the spec asks for that.
func (l *Live) connect(e *engine.Engine, p, old *Plan, carry bool) (run engine.Options, s Streams, err error) {
	o := l.options
	use, live, err := p.wanted(o.FrontEnd)
	if err = cmp.Or(err, checkEnds(p.radio.Spec.Name, p.layout.Graph, o.Streams), p.passFrames(e, o.Streams)); err != nil {
		return run, s, err
	}
	run = engine.Options{Paced: !o.Unpaced || live != nil, Deadline: o.Deadline, Pin: p.knobs.Pin, Live: live, Pause: &l.pause}
	use.Paced, use.Looped = run.Paced, true
	if old == nil {
		l.ends, err = o.FrontEnd.Open(l.ctx, use)
	} else if before, _, _ := old.wanted(o.FrontEnd); !before.In.Same(use.In) || !before.Out.Same(use.Out) {
		before.Paced, before.Looped = run.Paced, true
		err = l.retune(use, before)
		carry = false
	}
	if err != nil {
		return run, s, err
	}
	s = l.streams()
	if node := endpoint(p.layout.Graph, block.RFIn); carry && node >= 0 && s.RFIn == nil && e.Block(node) == l.engine.Block(node) {
		run.Inputs = l.run.Inputs // the simulated transmitter carries on
		return run, s, nil
	}
	run.Inputs, err = p.attach(e, s)
	return run, s, err
}

func (l *Live) streams() Streams {
	s := l.options.Streams
	s.RFIn, s.RFOut = cmp.Or(l.ends.In, s.RFIn), cmp.Or(l.ends.Out, s.RFOut)
	return s
}

// retune opens the front ends afresh. A device allows one user, so the old must go first.
func (l *Live) retune(use, before frontend.Use) error {
	f := l.options.FrontEnd
	if f.RFOut != "" && !frontend.IsDevice(f.RFOut) || f.RFIn != "" && !frontend.IsDevice(f.RFIn) && !frontend.IsFile(f.RFIn) {
		return errors.New("the rate and frequency of a stream, or of a recording that is being written, cannot change")
	}
	l.ends.Close()
	ends, refusal := f.Open(l.ctx, use)
	if refusal == nil {
		l.ends = ends
		return nil
	}
	ends, err := f.Open(l.ctx, before)
	if err == nil {
		l.ends = ends
		_, err = l.Status().Plan.attach(l.engine, l.streams())
	}
	if err != nil {
		l.publish(func(s *Status) { s.Running, s.Ended, s.Err = false, true, err })
	}
	return refusal
}
