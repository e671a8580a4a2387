package runner

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/crx-radio/crx/internal/testenv"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/runner/internal/backend"
	"github.com/crx-radio/crx/runner/internal/native"
	"github.com/crx-radio/crx/transform"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// load takes a spec's name, or its text; settings are NAME=VALUE.
func load(t testing.TB, spec string, settings ...string) *transform.Radio {
	t.Helper()
	o := transform.Options{Set: map[string]string{}}
	for _, pair := range settings {
		name, value, _ := strings.Cut(pair, "=")
		o.Set[name] = value
	}
	s, err := transform.Load(spec, o)
	if strings.Contains(spec, "\n") {
		s, err = transform.Read("test.occ", []byte(spec), o)
	}
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Radio(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// par wraps the lines of a PAR, over channels a to h, in a radio.
func par(item string, lines ...string) string {
	return fmt.Sprintf("#INCLUDE \"crx.module\"\nPROC radio ()\n  CHAN %s a, b, c, d, e, f, g, h:\n  PAR\n    %s\n:\n", item, strings.Join(lines, "\n    "))
}

func mustPlan(t testing.TB, r *transform.Radio, k Knobs) *Plan {
	t.Helper()
	p, err := NewPlan(r, k)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func unpaced(t testing.TB, p *Plan, s Streams) Meters {
	t.Helper()
	result, err := p.Run(context.Background(), Options{Streams: s, Unpaced: true})
	if err != nil {
		t.Fatal(err)
	}
	if result.Meters.MemoryBytes != p.MemoryBytes {
		t.Errorf("allocated %d bytes, predicted %d", result.Meters.MemoryBytes, p.MemoryBytes)
	}
	return result.Meters
}

// carry runs a payload through a radio.
func carry(t testing.TB, r *transform.Radio, k Knobs, payload []byte) ([]byte, Meters) {
	t.Helper()
	var out bytes.Buffer
	m := unpaced(t, mustPlan(t, r, k), Streams{In: bytes.NewReader(payload), Out: &out})
	return out.Bytes(), m
}

func randomBytes(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{byte(n)}).Read(data)
	return data
}

func randomReals(n int) radios.Window {
	w, r := make(radios.Window, 4*n), rand.New(rand.NewPCG(1, 2))
	for i := range w.Reals() {
		w.Reals()[i] = r.Float32()*2 - 1
	}
	return w
}

var everyKnob = []Knobs{{Scale: 1}, {Scale: 7}, {Scale: 512}, {Baseline: true}, {Cores: 2}, {Scale: 5, Cores: 3}}

func ExamplePlan_Run() {
	ctx := context.Background()
	spec, _ := transform.Load("dbpsk-link", transform.Options{})
	radio, _ := spec.Radio(ctx)
	p, _ := NewPlan(radio, Knobs{Scale: 4})
	var received strings.Builder
	result, _ := p.Run(ctx, Options{Streams: Streams{In: strings.NewReader("hello"), Out: &received}, Unpaced: true})
	fmt.Println(received.String(), *result.Meters.PacketsGood)
	// Output: hello 1
}

func TestFilesCrossTheLink(t *testing.T) {
	payloads := [][]byte{make([]byte, 20_000), bytes.Repeat([]byte{0xff}, 20_000), bytes.Repeat([]byte("\xac\xdd\xa4\xe2\xf2\x8c\x20\xfc\x00\x08\x00\x08"), 500)}
	for _, n := range []int{0, 1, 255, 256, 257, 7 * 256, 140_001} {
		payloads = append(payloads, randomBytes(n))
	}
	for _, spec := range []string{"dbpsk-link", testenv.Shared(t, "specs/relay-link.occ")} {
		r := load(t, spec)
		for _, k := range everyKnob {
			for _, payload := range payloads {
				got, m := carry(t, r, k, payload)
				if packets := int64(len(payload)+255) / 256; !bytes.Equal(got, payload) || m.SinkItems != int64(len(payload)) || *m.PacketsGood != packets {
					t.Errorf("%s, %+v: %d of %d bytes, %d good packets", spec, k, len(got), len(payload), *m.PacketsGood)
				}
			}
		}
	}
}

func TestOtherParametersCarryFiles(t *testing.T) {
	payload := randomBytes(30_000)
	for _, setting := range []string{"samples.per.symbol=3", "samples.per.symbol=8", "roll.off=0.15", "roll.off=1", "payload.bytes=1", "payload.bytes=255", "payload.bytes=1500"} {
		if got, _ := carry(t, load(t, "dbpsk-link", setting), Knobs{Scale: 3}, payload); !bytes.Equal(got, payload) {
			t.Errorf("%s: %d of %d bytes", setting, len(got), len(payload))
		}
	}
}

func TestResultsDoNotDependOnTheKnobs(t *testing.T) {
	payload, noisy := randomBytes(60_000), load(t, "dbpsk-link", "noise.gain=2.5")
	var firstAir, firstOut []byte
	for _, k := range everyKnob {
		var air bytes.Buffer
		unpaced(t, mustPlan(t, load(t, "dbpsk-tx"), k), Streams{In: bytes.NewReader(payload), RFOut: &air})
		out, _ := carry(t, noisy, k, payload)
		if firstAir == nil {
			firstAir, firstOut = air.Bytes(), out
		}
		if !bytes.Equal(air.Bytes(), firstAir) || !bytes.Equal(out, firstOut) || len(out) == 0 || len(out) == len(payload) {
			t.Errorf("%+v: %d bytes of samples and %d of payload differ from the first, or no packet was marginal", k, air.Len(), len(out))
		}
	}
}

// Coherent BPSK errs with p = Q(√(2Eb/N0)), and differential decoding with 2p(1-p).
func TestErrorRateFollowsTheory(t *testing.T) {
	theory := func(dB float64) float64 {
		p := math.Erfc(math.Sqrt(math.Pow(10, dB/10))) / 2
		return 2 * p * (1 - p)
	}
	for _, dB := range []float64{4, 6, 8} {
		deviation := 1.3 * math.Sqrt(2/math.Pow(10, dB/10))
		_, m := carry(t, load(t, "dbpsk-link", "noise.gain=1", fmt.Sprint("noise.deviation=", deviation)), Knobs{}, randomBytes(1<<20))
		rate := float64(*m.BitErrors) / float64(*m.BitsCompared)
		t.Logf("%v dB: %.3g, theory %.3g", dB, rate, theory(dB))
		if rate < 0.95*theory(dB) || rate > theory(dB-0.25) || *m.PacketsLost != *m.PacketsSent-*m.PacketsGood {
			t.Errorf("%v dB: the error rate is %g, and in theory %g", dB, rate, theory(dB))
		}
	}
}

func TestReceiverHearsASimulatedTransmitter(t *testing.T) {
	result, err := mustPlan(t, load(t, "dbpsk-rx", "samples.per.symbol=4", "payload.bytes=100"), Knobs{}).
		Run(context.Background(), Options{Unpaced: true, Duration: 50 * time.Millisecond})
	if err != nil || *result.Meters.PacketsGood == 0 || *result.Meters.PacketsLost > 1 || result.Simulated[0] != "the transmitter" {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestAllocationDoesNotGrowWithTheInput(t *testing.T) {
	p := mustPlan(t, load(t, "dbpsk-link"), Knobs{})
	mallocs := func(bytes int64) int64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := native.BackEnd{}.Run(context.Background(), p.plan, backend.Streams{In: io.LimitReader(rand.NewChaCha8([32]byte{}), bytes)}, backend.Options{})
		if runtime.ReadMemStats(&after); err != nil {
			t.Fatal(err)
		}
		return int64(after.Mallocs - before.Mallocs)
	}
	if short, long := mallocs(1<<10), mallocs(1<<20); long > short+50 {
		t.Errorf("%d allocations for 4 packets, and %d for 4,096", short, long)
	}
}
