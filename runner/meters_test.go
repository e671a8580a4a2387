package runner

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/runner/internal/backend"
	"github.com/crx-radio/crx/runner/internal/native"
	"github.com/crx-radio/crx/transform"
)

// latencyError is the relative error of a latency, which is read from a histogram.
const latencyError = 0.005

// A timedStream is both ends of a radio. It notes each read and write by the wall clock.
type timedStream struct {
	mostReads     int
	reads, writes []time.Time
	bytesWritten  int64
}

func (s *timedStream) Read(dst []byte) (int, error) {
	if len(s.reads) == s.mostReads {
		return 0, io.EOF
	}
	s.reads = append(s.reads, time.Now())
	return len(dst), nil
}

func (s *timedStream) Write(data []byte) (int, error) {
	s.writes = append(s.writes, time.Now())
	s.bytesWritten += int64(len(data))
	return len(data), nil
}

// A slowCopy is an actor that waits before it copies each batch.
type slowCopy struct{ wait func() }

func (s slowCopy) Fire(f *radios.Firing) error {
	s.wait()
	copy(f.Out[0], f.In[0])
	return nil
}

// slowRadio returns a radio that has a slowCopy between a source, which writes a, and a sink.
func slowRadio(t *testing.T, item, source string, wait func()) *transform.Radio {
	t.Helper()
	radio := load(t, par(item, source, "delay (0, a?, b!)", "data.sink (b?)"))
	radio.Flow.Nodes[1].Design.New = func() radios.Actor { return slowCopy{wait: wait} }
	return radio
}

// However busy the machine is, the meter's time lies between two read outside it.
func TestThroughputAgreesWithAWallClock(t *testing.T) {
	const (
		batches    = 200
		batchBytes = 1000
	)
	radio := slowRadio(t, "BYTE", "data.source (a!)", func() { time.Sleep(time.Millisecond) })
	p := mustPlan(t, radio, Knobs{Scale: batchBytes})
	stream := &timedStream{mostReads: batches}
	streams := backend.Streams{In: stream, Out: stream}

	begun := time.Now()
	result, err := native.BackEnd{}.Run(context.Background(), p.plan, streams, backend.Options{})
	longest := time.Since(begun)
	if err != nil {
		t.Fatal(err)
	}
	shortest := stream.writes[len(stream.writes)-1].Sub(stream.reads[0])

	m := result.Meters
	if m.Samples != batches*batchBytes || m.SinkItems != stream.bytesWritten {
		t.Errorf("%d samples and %d items at the sink; outside, %d", m.Samples, m.SinkItems, stream.bytesWritten)
	}
	least := float64(stream.bytesWritten) / longest.Seconds()
	most := float64(stream.bytesWritten) / shortest.Seconds()
	t.Logf("the meter says %.0f, and the wall clock %.0f to %.0f", m.SamplesPerSecond, least, most)
	if m.SamplesPerSecond < least || m.SamplesPerSecond > most {
		t.Error("the meter is outside the wall clock's range")
	}
}

// slowReceiverPeriod is the time between the samples of a slowReceiver.
const slowReceiverPeriod = 10 * time.Millisecond

// slowReceiver delivers one sample at a time to a block that waits.
func slowReceiver(t *testing.T, wait func()) *Plan {
	t.Helper()
	source := fmt.Sprintf("rf.in (0, %d, a!)", time.Second/slowReceiverPeriod)
	return mustPlan(t, slowRadio(t, "COMPLEX", source, wait), Knobs{})
}

func relativeError(got, want float64) float64 { return math.Abs(got/want - 1) }

func TestLatencySeesABlockOfKnownDuration(t *testing.T) {
	const roundingError = 1e-9
	for _, duration := range []time.Duration{time.Millisecond, 7 * time.Millisecond} {
		clock := &fakeClock{}
		p := slowReceiver(t, func() { clock.now += duration })
		m := paced(t, p, Streams{}, clock, time.Second)
		want := duration.Seconds()
		if relativeError(m.Latency.P50, want) > latencyError || relativeError(m.Latency.Max, want) > latencyError {
			t.Errorf("a block of %v gives %+v", duration, m.Latency)
		}
		if relativeError(m.ComputeLatency, want) > roundingError {
			t.Errorf("a block of %v computes for %v", duration, m.ComputeLatency)
		}
	}
}

// A sample's latency is at least the time from its read to its write, and at most the time from
// when it was due to the next read.
func TestLatencyAgreesWithAWallClock(t *testing.T) {
	const (
		samples = 21
		wait    = 4 * time.Millisecond
	)
	p := slowReceiver(t, func() { time.Sleep(wait) })
	stream := &timedStream{mostReads: samples}
	streams := backend.Streams{RFIn: stream, Out: stream}

	begun := time.Now()
	result, err := native.BackEnd{}.Run(context.Background(), p.plan, streams, backend.Options{Paced: true})
	if err != nil {
		t.Fatal(err)
	}
	if len(stream.writes) != samples {
		t.Fatalf("%d writes, want %d", len(stream.writes), samples)
	}

	var lowerBounds, upperBounds []float64
	for n, written := range stream.writes {
		lowerBounds = append(lowerBounds, written.Sub(stream.reads[n]).Seconds())

		// The run starts after begun, so sample n is due no sooner than this.
		due := begun.Add(time.Duration(n+1) * slowReceiverPeriod)
		nextRead := time.Now()
		if n+1 < samples {
			nextRead = stream.reads[n+1]
		}
		upperBounds = append(upperBounds, nextRead.Sub(due).Seconds())
	}
	slices.Sort(lowerBounds)
	least := lowerBounds[0]
	most := slices.Max(upperBounds)

	latency := result.Meters.Latency
	tooShort := latency.P50 < (1-latencyError)*least || latency.P50 < wait.Seconds()
	if tooShort || latency.Max > most {
		t.Errorf("the meter says %+v; outside, it is from %v to %v", latency, least, most)
	}
	t.Logf("the meter says %v, and the wall clock %v", latency.P50, lowerBounds[samples/2])
}
