package runner

import (
	"bytes"
	"context"
	"math/cmplx"
	"testing"
	"time"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/runner/internal/host"
)

func TestEveryBuiltinRunsAndIsMeasured(t *testing.T) {
	measurement := host.Measurement{Duration: 60 * time.Millisecond, Paced: true}
	for _, builtin := range radios.Builtins() {
		p := mustPlan(t, load(t, builtin.Name), Knobs{})
		m, err := measurement.Take(context.Background(), p.plan)
		if err != nil {
			t.Errorf("%s: %v", builtin.Name, err)
			continue
		}
		if m.SinkItems == 0 || m.Latency == nil || m.MemoryBytes != p.MemoryBytes {
			t.Errorf("%s: %+v", builtin.Name, m)
		}
	}
}

func TestLinksCarryAFileAtAnyKnobs(t *testing.T) {
	payload := randomBytes(20_011)
	for _, radio := range []string{"fhss-link", "wifi-link"} {
		for _, k := range []Knobs{{}, {Scale: 7}, {Scale: 2, Cores: 2}, {Baseline: true}} {
			var out bytes.Buffer
			streams := Streams{In: bytes.NewReader(payload), Out: &out}
			m := runBuiltin(t, radio, k, Options{Streams: streams}).Meters
			if !bytes.Equal(out.Bytes(), payload) || *m.PacketsLost != 0 {
				t.Errorf("%s at %+v gave %d bytes, and lost %d packets", radio, k, out.Len(), *m.PacketsLost)
			}
		}
	}
}

// The receiver is not told the seed of the hops, and starts too late for the first packet.
func TestHoppingReceiverJoinsUnaided(t *testing.T) {
	const (
		hopPacketBytes   = 194
		clockRatio       = 1.0001 // 100 ppm off
		radiansPerSample = 0.04   // 10 kHz off
	)
	payload := randomBytes(30 * hopPacketBytes)
	air := transmit(t, "fhss-tx", payload, "hop.seed=987")
	for _, start := range []int{30_001, 30_008, 31_111} {
		samples := dsp.NewResampler(1, clockRatio).Append(nil, air[start:])
		for i := range samples {
			samples[i] *= complex64(cmplx.Rect(1, radiansPerSample*float64(i)))
		}
		got := receive(t, "fhss-rx", samples)
		if !bytes.Equal(got, payload[hopPacketBytes:]) {
			t.Errorf("from sample %d: %d bytes of %d", start, len(got), len(payload))
		}
	}
}
