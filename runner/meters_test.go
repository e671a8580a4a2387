package runner

import (
	"context"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/runner/internal/backend"
	"github.com/crx-radio/crx/runner/internal/native"
)

// A witness stands at both ends of a radio, with a clock of its own.
type witness struct {
	limit         int // of reads
	reads, writes []time.Time
	bytes         int64
}

func (w *witness) Read(dst []byte) (int, error) {
	if len(w.reads) == w.limit {
		return 0, io.EOF
	}
	w.reads = append(w.reads, time.Now())
	return len(dst), nil
}

func (w *witness) Write(data []byte) (int, error) {
	w.writes, w.bytes = append(w.writes, time.Now()), w.bytes+int64(len(data))
	return len(data), nil
}

// dawdler takes a known time over each batch.
type dawdler func()

func (wait dawdler) Fire(f *radios.Firing) error {
	wait()
	copy(f.Out[0], f.In[0])
	return nil
}

// However busy the machine is, the meter's time lies between two read outside it.
func TestThroughputAgreesWithAWallClock(t *testing.T) {
	r := load(t, par("BYTE", "data.source (a!)", "delay (0, a?, b!)", "data.sink (b?)"))
	r.Flow.Nodes[1].Design.New = func() radios.Actor { return dawdler(func() { time.Sleep(time.Millisecond) }) }
	p, w, begun := mustPlan(t, r, Knobs{Scale: 1000}), &witness{limit: 200}, time.Now()
	result, err := native.BackEnd{}.Run(context.Background(), p.plan, backend.Streams{In: w, Out: w}, backend.Options{})
	longest := time.Since(begun)
	if err != nil {
		t.Fatal(err)
	}
	shortest := w.writes[len(w.writes)-1].Sub(w.reads[0])
	least, most := float64(w.bytes)/longest.Seconds(), float64(w.bytes)/shortest.Seconds()
	if m := result.Meters; m.Samples != 200_000 || m.SinkItems != w.bytes || m.SamplesPerSecond < least || m.SamplesPerSecond > most {
		t.Errorf("%d samples at %v a second; outside, %d at %v to %v", m.Samples, m.SamplesPerSecond, w.bytes, least, most)
	}
	t.Logf("the meter says %.0f, and the wall clock %.0f to %.0f", result.Meters.SamplesPerSecond, least, most)
}

// slowReceiver delivers a sample every 10 ms to a block that waits.
func slowReceiver(t *testing.T, wait dawdler) *Plan {
	r := load(t, par("COMPLEX", "rf.in (0, 100, a!)", "delay (0, a?, b!)", "data.sink (b?)"))
	r.Flow.Nodes[1].Design.New = func() radios.Actor { return wait }
	return mustPlan(t, r, Knobs{})
}

func TestLatencySeesABlockOfKnownDuration(t *testing.T) {
	for _, took := range []time.Duration{time.Millisecond, 7 * time.Millisecond} {
		clock := &fakeClock{}
		m := paced(t, slowReceiver(t, func() { clock.now += took }), Streams{}, clock, time.Second)
		if want := took.Seconds(); math.Abs(m.Latency.P50/want-1) > 0.005 || math.Abs(m.Latency.Max/want-1) > 0.005 || math.Abs(m.ComputeLatency/want-1) > 1e-9 {
			t.Errorf("a block of %v gives %+v, and computes for %v", took, m.Latency, m.ComputeLatency)
		}
	}
}

// Sample n is due 10(n+1) ms after a start that lies between the call and the first read.
func TestLatencyAgreesWithAWallClock(t *testing.T) {
	const samples, period = 21, 10 * time.Millisecond
	p, w, begun := slowReceiver(t, func() { time.Sleep(4 * time.Millisecond) }), &witness{limit: samples}, time.Now()
	result, err := native.BackEnd{}.Run(context.Background(), p.plan, backend.Streams{RFIn: w, Out: w}, backend.Options{Paced: true})
	if err != nil || len(w.writes) != samples {
		t.Fatal(len(w.writes), err)
	}
	var inside, sinceDue []float64
	for n, out := range w.writes {
		next := time.Now() // the meter has read the clock by the next read
		if n+1 < samples {
			next = w.reads[n+1]
		}
		inside, sinceDue = append(inside, out.Sub(w.reads[n]).Seconds()), append(sinceDue, (next.Sub(begun)-time.Duration(n+1)*period).Seconds())
	}
	if l := result.Meters.Latency; l.P50 < 0.995*slices.Min(inside) || l.P50 < 0.004 || l.Max > slices.Max(sinceDue) {
		t.Errorf("the meter says %+v; outside, it is from %v to %v", l, slices.Min(inside), slices.Max(sinceDue))
	}
	slices.Sort(inside)
	t.Logf("the meter says %v, and the wall clock %v", result.Meters.Latency.P50, inside[samples/2])
}
