package runner

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/crx-radio/crx/internal/frontend"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/transform"
)

const (
	// meterWindow is the time that a live radio's meters cover. A change cuts one
	// short, and one under shortestWindow is not shown.
	meterWindow, shortestWindow = 250 * time.Millisecond, 50 * time.Millisecond
	// recentBytes are kept of each of the first watchedArcs.
	recentBytes, watchedArcs = 8 << 10, 256
)

// ErrEnded is the error for starting a radio whose input has ended, or that has failed or closed.
var ErrEnded = errors.New("the radio has ended")

// A Live radio runs while its knobs are turned. Its methods may be called at once.
type Live struct {
	status   atomic.Pointer[Status]
	changing sync.Mutex
	requests chan func()
	pause    atomic.Bool
	cancel   context.CancelFunc
	closed   chan struct{}

	// The rest belongs to the goroutine that runs it.
	ctx      context.Context
	options  Options
	payload  *frontend.Payload
	ends     *frontend.Radio
	engine   *engine.Engine
	run      engine.Options
	link     *link
	inFlight int64  // the most packets that any of its plans could hold
	totals   Meters // of the link, as the window opened
}

// A Status is a live radio at one moment. It must not be changed.
type Status struct {
	Radio *transform.Radio
	Plan  *Plan
	Knobs Knobs
	// Running is false after Stop, and once it has Ended; Err says if that was a failure.
	Running, Ended bool
	Err            error
	// Meters cover the last quarter of a second or so, and are nil at first. Windows
	// counts their updates.
	Meters    *Meters
	Windows   int
	Simulated []string
	// Recent holds the last items on each arc, in the order of Plan.Buffers.
	Recent []radios.Window
}

// Start runs the plan until its input ends, ctx does, or it is closed. A recording is
// played in a loop, and o.Duration is not used.
func (p *Plan) Start(ctx context.Context, o Options) (_ *Live, err error) {
	if p.radio.Spec.IsFlowgraph() || p.foreign() != nil {
		return nil, errors.New("only the native engine can be driven while it runs")
	}
	l := &Live{requests: make(chan func(), 1), closed: make(chan struct{}), options: o}
	l.ctx, l.cancel = context.WithCancel(ctx)
	l.payload, err = frontend.OpenPayload(l.ctx, p.payloadEnd(o.Payload.In, block.PayloadIn), p.payloadEnd(o.Payload.Out, block.PayloadOut), !o.Unpaced)
	if err != nil {
		l.cancel()
		return nil, err
	}
	l.options.In, l.options.Out = cmp.Or(l.payload.In, o.In), cmp.Or(l.payload.Out, o.Out)
	l.status.Store(&Status{Running: true})
	begun := time.Now()
	if err := l.adopt(p); err != nil {
		l.release()
		return nil, err
	}
	l.totals.Reconfiguration = time.Since(begun).Seconds()
	go l.loop()
	return l, nil
}

// Status never waits for the radio, and never makes it wait.
func (l *Live) Status() *Status { return l.status.Load() }

func (l *Live) publish(change func(*Status)) {
	s := *l.Status()
	change(&s)
	l.status.Store(&s)
}

func (l *Live) loop() {
	defer close(l.closed)
	defer l.release()
	for s := l.Status(); l.ctx.Err() == nil || !s.Ended; s = l.Status() {
		l.pause.Store(false)
		if s.Running && len(l.requests) == 0 || l.ctx.Err() != nil {
			l.window()
			continue
		}
		select {
		case request := <-l.requests:
			request()
		case <-l.ctx.Done():
		}
	}
}

// window runs until the next pause, and reads the meters while all is still.
func (l *Live) window() {
	timer := time.AfterFunc(meterWindow, func() { l.pause.Store(true) })
	reading, err := l.engine.Run(l.ctx, l.run)
	timer.Stop()
	l.publish(func(s *Status) {
		if m := l.read(s.Plan, reading); reading.Elapsed >= shortestWindow {
			s.Meters, s.Windows, s.Recent = m, s.Windows+1, nil
			for arc := range min(len(s.Plan.Buffers), watchedArcs) {
				s.Recent = append(s.Recent, l.engine.Recent(arc, recentBytes))
			}
		}
		if err != nil {
			s.Running, s.Ended, s.Err = false, true, err
		} else if l.engine.Ended() {
			s.Running, s.Ended, s.Err = false, true, cmp.Or(l.ends.Commit(), l.payload.Commit(), l.ends.Failure)
		}
	})
}

func (l *Live) read(p *Plan, reading *engine.Reading) *Meters {
	m, totals := p.meters(reading, l.run, l.run.Paced && p.rate() > 0), Meters{}
	m.MemoryBytes, m.Reconfiguration = int64(l.engine.Allocated), l.totals.Reconfiguration
	l.link.read(&totals)
	since := func(now, before *int64) *int64 {
		if now == nil || before == nil {
			return now
		}
		return new(max(*now-*before, 0))
	}
	m.PacketsSent, m.PacketsGood = since(totals.PacketsSent, l.totals.PacketsSent), since(totals.PacketsGood, l.totals.PacketsGood)
	m.BitErrors, m.BitsCompared = since(totals.BitErrors, l.totals.BitErrors), since(totals.BitsCompared, l.totals.BitsCompared)
	if totals.PacketsLost != nil {
		// Those in flight are not lost, and the total never falls.
		totals.PacketsLost = new(max(l.link.surelyLost(l.inFlight), *cmp.Or(l.totals.PacketsLost, new(int64))))
	}
	m.PacketsLost, totals.Reconfiguration = since(totals.PacketsLost, l.totals.PacketsLost), m.Reconfiguration
	if losses := l.ends.Losses(); losses != nil {
		totals.LostSamples, totals.Overruns, totals.Underruns = &losses.Samples, &losses.Overruns, &losses.Underruns
		m.LostSamples, m.Overruns, m.Underruns = since(totals.LostSamples, l.totals.LostSamples), since(totals.Overruns, l.totals.Overruns), since(totals.Underruns, l.totals.Underruns)
	}
	l.totals = totals
	return &m
}

// between does something between two iterations.
func (l *Live) between(do func() error) error {
	done := make(chan error, 1)
	select {
	case l.requests <- func() { done <- do() }:
		l.pause.Store(true)
	case <-l.closed:
	}
	select {
	case err := <-done:
		return err
	case <-l.closed:
		return ErrEnded
	}
}

// SetRunning stops the radio where it is, or lets it carry on.
func (l *Live) SetRunning(running bool) error {
	l.changing.Lock()
	defer l.changing.Unlock()
	return l.between(func() error {
		if l.Status().Ended {
			return ErrEnded
		}
		l.publish(func(s *Status) { s.Running = running })
		return nil
	})
}

// Close lets what is in flight come out, completes the outputs, and returns any failure.
func (l *Live) Close() error {
	l.cancel()
	<-l.closed
	return l.Status().Err
}

func (l *Live) release() {
	l.cancel()
	if l.payload.Close(); l.ends != nil {
		l.ends.Close()
	}
	if l.engine != nil {
		l.engine.Close()
	}
}
