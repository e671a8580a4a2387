package phy

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/testenv"
)

// sentPower is the mean power of 52 subcarriers of power 1, after an inverse FFT that divides by 64.
const sentPower = 52.0 / (64 * 64)

func TestTransmitterMatchesAnnexG(t *testing.T) {
	const tolerance = 0.001 // the standard prints three decimal places
	message := readShared(t, "annex_g_message.bin")
	want := dsp.Samples(readShared(t, "annex_g_36mbps.cf32"))
	got := NewTransmitter().Append(nil, message, modeOf(36))
	if len(got) != len(want) {
		t.Fatalf("%d samples, want %d", len(got), len(want))
	}
	for i := range got {
		distance := cmplx.Abs(complex128(got[i] - want[i]))
		if !(distance <= tolerance) {
			t.Fatalf("sample %d is %v, want %v", i, got[i], want[i])
		}
	}
}

// Every symbol must open with a copy of its end, and leave subcarrier 0 and the band's edges empty.
func TestSymbolsHaveAGuardIntervalAndKeepToTheBand(t *testing.T) {
	random := testenv.Random()
	fft := fourier.NewCmplxFFT(64)
	for _, m := range Modes() {
		samples := NewTransmitter().Append(nil, randomFrame(random, 200), m)
		for symbol := range slices.Chunk(samples[320:len(samples)-1], 80) {
			// The first sample is blended with the symbol before.
			if !slices.Equal(symbol[1:16], symbol[65:]) {
				t.Fatalf("%d Mb/s: a guard interval differs from its symbol's end", m.Mbps)
			}
			wide := make([]complex128, 64)
			for i, z := range symbol[16:] {
				wide[i] = complex128(z)
			}
			for i, value := range fft.Coefficients(nil, wide) {
				wantEmpty := i == 0 || i > 26 && i < 64-26
				empty := cmplx.Abs(value) < 1e-5
				if empty != wantEmpty {
					t.Fatalf("%d Mb/s: bin %d is %v", m.Mbps, i, value)
				}
			}
		}
	}
}

func TestEveryModeHasTheSamePower(t *testing.T) {
	const tolerance = 0.05 // six deviations for 64-QAM, whose points vary most
	random := testenv.Random()
	for _, m := range Modes() {
		samples := NewTransmitter().Append(nil, randomFrame(random, MaxFrame), m)
		power := float64(dsp.Energy(samples)) / float64(len(samples))
		if !(math.Abs(power/sentPower-1) <= tolerance) {
			t.Errorf("%d Mb/s: the power is %g, want %g", m.Mbps, power, sentPower)
		}
	}
}

func TestAppendAddsOnlyTheFrame(t *testing.T) {
	random := testenv.Random()
	before := []complex64{1, 2i}
	for _, m := range Modes() {
		frame := randomFrame(random, 5+random.IntN(100))
		alone := NewTransmitter().Append(nil, frame, m)
		if len(alone) != m.Samples(len(frame))+1 {
			t.Errorf("%d Mb/s: %d bytes made %d samples", m.Mbps, len(frame), len(alone))
		}
		got := NewTransmitter().Append(slices.Clone(before), frame, m)
		if !slices.Equal(got, slices.Concat(before, alone)) {
			t.Errorf("%d Mb/s: the result depends on what dst held", m.Mbps)
		}
	}
}

// There are 127 seeds, as a scrambler that started at 0 would stay there.
func TestTransmitterUsesEverySeed(t *testing.T) {
	transmitter := NewTransmitter()
	frame := withFCS([]byte("the same frame"))
	distinct := make(map[string]bool)
	for range 300 {
		samples := transmitter.Append(nil, frame, modeOf(54))
		distinct[string(dsp.Bytes(samples))] = true
	}
	if len(distinct) != 127 {
		t.Errorf("one frame was sent in %d ways, want 127", len(distinct))
	}
}

func TestTransmitterDoesNotAllocate(t *testing.T) {
	frame := randomFrame(testenv.Random(), 500)
	transmitter := NewTransmitter()
	var samples []complex64
	// AllocsPerRun makes one call before it counts, which grows the buffers.
	allocations := testing.AllocsPerRun(1, func() {
		for _, m := range Modes() {
			samples = transmitter.Append(samples[:0], frame, m)
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations, want none", allocations)
	}
}

// benchmarkBytes is the size of a full frame of Ethernet traffic.
const benchmarkBytes = 1500

// reportSamples reports the speed of a benchmark that handles n samples in each iteration.
func reportSamples(b *testing.B, n int) {
	b.ReportMetric(float64(n)*float64(b.N)/b.Elapsed().Seconds()/1e6, "MS/s")
}

func BenchmarkTransmit(b *testing.B) {
	frame := withFCS(make([]byte, benchmarkBytes-fcsBytes))
	for _, m := range Modes() {
		b.Run(fmt.Sprintf("mbps=%d", m.Mbps), func(b *testing.B) {
			transmitter := NewTransmitter()
			samples := transmitter.Append(nil, frame, m)
			b.ReportAllocs()
			for b.Loop() {
				samples = transmitter.Append(samples[:0], frame, m)
			}
			reportSamples(b, len(samples))
		})
	}
}
