package runner

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/crx-radio/crx/runner/internal/backend"
	"github.com/crx-radio/crx/runner/internal/native"
)

// A fakeClock moves only when it is slept on.
type fakeClock struct{ now time.Duration }

func (c *fakeClock) Now() time.Duration { return c.now }

func (c *fakeClock) SleepUntil(_ context.Context, t time.Duration) { c.now = max(c.now, t) }

// A stopwatch notes when each write comes.
type stopwatch struct {
	clock *fakeClock
	times []time.Duration
	bytes []int
}

func (s *stopwatch) Write(data []byte) (int, error) {
	s.times, s.bytes = append(s.times, s.clock.now), append(s.bytes, len(data))
	return len(data), nil
}

func paced(t *testing.T, p *Plan, s Streams, clock *fakeClock, duration time.Duration) Meters {
	t.Helper()
	o := backend.Options{Paced: true, Duration: duration, Steady: true}
	r, err := native.BackEnd{Clock: clock}.Run(context.Background(), p.plan, Options{Streams: s}.ends().Streams, o)
	if err != nil {
		t.Fatal(err)
	}
	return r.Meters
}

func TestSlowStreamIsSteadyAndRestartsAtOnce(t *testing.T) {
	r := load(t, par("BYTE", "data.source (a!)", "throttle (50, a?, b!)", "data.sink (b?)"))
	clock := &fakeClock{}
	for _, scale := range []int{GoodScale(r, true, 1), 64, 1} {
		clock.now += time.Hour
		start, watch := clock.now, &stopwatch{clock: clock}
		paced(t, mustPlan(t, r, Knobs{Scale: scale}), Streams{Out: watch}, clock, 2*time.Second)
		for i, at := range watch.times {
			if want := start + time.Duration(i+1)*20*time.Millisecond; (at-want).Abs() > time.Microsecond || watch.bytes[i] != 1 {
				t.Fatalf("scale %d: write %d has %d bytes at %v", scale, i, watch.bytes[i], at-start)
			}
		}
		if len(watch.times) < 100 {
			t.Errorf("scale %d: only %d writes", scale, len(watch.times))
		}
	}
}

func TestLatencySeesAKnownDelay(t *testing.T) {
	median := func(delay string) float64 {
		r := load(t, par("COMPLEX", "rf.in (0, 10000, a!)", "delay ("+delay+", a?, b!)", "data.sink (b?)"))
		return paced(t, mustPlan(t, r, Knobs{Scale: 10}), Streams{}, &fakeClock{}, 5*time.Second).Latency.P50
	}
	// A sample waits half a batch of ten for the rest to arrive.
	for delay, want := range map[string]float64{"0": 0.00045, "2500": 0.25045} {
		if got := median(delay); math.Abs(got-want) > 0.00011+want/200 {
			t.Errorf("with a delay of %s: %v s, want %v", delay, got, want)
		}
	}
}

func TestLatencyGrowsWithTheScale(t *testing.T) {
	const packet = 2176.0 / 320_000
	for _, spec := range []string{"dbpsk-tx", "dbpsk-rx", "dbpsk-link"} {
		r := load(t, spec)
		for _, scale := range []int{4, 32} {
			m := paced(t, mustPlan(t, r, Knobs{Scale: scale}), Streams{}, &fakeClock{}, 2*time.Second)
			batch := packet * float64(scale)
			if spec == "dbpsk-rx" {
				batch /= 2 // its iteration is half a packet
			}
			if l := m.Latency; l.P50 < 0.4*batch || l.Max > 1.1*batch+5*packet || math.Abs(*m.RealtimeFactor-1) > 0.05 {
				t.Errorf("%s at scale %d: %+v for batches of %v s, at %v times real time", spec, scale, l, batch, *m.RealtimeFactor)
			}
		}
	}
}

func TestInterruptKeepsTheMeters(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	r, err := mustPlan(t, load(t, "dbpsk-link"), Knobs{}).Run(ctx, Options{Streams: Streams{Out: canceller(cancel)}})
	if err != nil || *r.Meters.PacketsSent == 0 || *r.Meters.PacketsLost != 0 {
		t.Errorf("got %+v, %v", r, err)
	}
}

type canceller context.CancelFunc

func (c canceller) Write(data []byte) (int, error) {
	c()
	return len(data), nil
}

// An iteration of this radio data transmitter lasts 128 ms, so no whole scale will do.
func TestOneLatencyGoalSpansSlowBitsAndFastSamples(t *testing.T) {
	const goal = 0.1
	r := load(t, `#INCLUDE "crx.module"
PROC rds ()
  CHAN BYTE payload:
  CHAN COMPLEX symbols, shaped, signal:
  PAR
    data.source (payload!)
    dbpsk.mod (payload?, symbols!)
    rrc.interpolate (16, 0.5, symbols?, shaped!)
    resample (1000, 19, shaped?, signal!)
    rf.out (0, 1000000, signal?)
:
`)
	whole := mustPlan(t, r, Knobs{})
	if bits := 8 * whole.plan.Rates[0]; bits != 1187.5 || paced(t, whole, Streams{}, &fakeClock{}, time.Second).Latency.P99 < goal {
		t.Fatalf("at %v b/s, scale 1 should be too slow", bits)
	}
	for divisor := int64(2); divisor <= 256; divisor *= 2 {
		sizes, err := whole.plan.Fraction(context.Background(), divisor)
		if err != nil {
			t.Fatal(err)
		}
		m := paced(t, mustPlan(t, r, Knobs{Buffers: sizes}), Streams{}, &fakeClock{}, time.Second/2)
		if m.Latency.Max > goal || *m.Underruns > 0 {
			t.Errorf("%v: %+v, %d underruns", sizes, m.Latency, *m.Underruns)
		}
	}
}
