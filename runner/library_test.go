package runner

import (
	"bytes"
	"context"
	"encoding/binary"
	"math"
	"math/cmplx"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/testenv"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/runner/internal/host"
)

func TestEveryBuiltinRunsAndIsMeasured(t *testing.T) {
	for _, b := range radios.Builtins() {
		p, err := NewPlan(load(t, b.Name), Knobs{})
		if err != nil {
			t.Fatal(err)
		}
		m, err := host.Measurement{Duration: 60 * time.Millisecond, Paced: true}.Take(context.Background(), p.plan)
		if err != nil || m.SinkItems == 0 || m.Latency == nil || m.MemoryBytes != p.MemoryBytes {
			t.Errorf("%s: %+v, %v", b.Name, m, err)
		}
	}
}

func TestLinksCarryAFileAtAnyKnobs(t *testing.T) {
	data := randomBytes(20_011)
	for _, radio := range []string{"fhss-link", "wifi-link"} {
		for _, k := range []Knobs{{}, {Scale: 7}, {Scale: 2, Cores: 2}, {Baseline: true}} {
			var out bytes.Buffer
			r := runSet(t, radio, k, Options{Streams: Streams{In: bytes.NewReader(data), Out: &out}})
			if !bytes.Equal(out.Bytes(), data) || *r.Meters.PacketsLost != 0 {
				t.Errorf("%s at %+v gave %d bytes", radio, k, out.Len())
			}
		}
	}
}

func TestHoppingReceiverJoinsUnaided(t *testing.T) {
	data := randomBytes(194 * 30)
	var air bytes.Buffer
	runSet(t, "fhss-tx", Knobs{}, Options{Streams: Streams{In: bytes.NewReader(data), RFOut: &air}}, "hop.seed", "987")
	for _, late := range []int{30_001, 30_008, 31_111} {
		samples := dsp.NewResampler(1, 1.0001).Append(nil, dsp.Samples(air.Bytes())[late:])
		for i := range samples {
			samples[i] *= complex64(cmplx.Rect(1, 0.04*float64(i))) // 10 kHz off
		}
		var out bytes.Buffer
		if runSet(t, "fhss-rx", Knobs{}, Options{Streams: Streams{RFIn: bytes.NewReader(dsp.Bytes(samples)), Out: &out}}); !bytes.Equal(out.Bytes(), data[194:]) {
			t.Errorf("from sample %d: %d bytes of %d", late, out.Len(), len(data))
		}
	}
}

// sound reads a plain 16-bit WAV file of one channel, at 48 kS/s.
func sound(t *testing.T, path string) (levels []float64) {
	t.Helper()
	data := mustRead(t, path)
	var samples []complex64
	for pair := range slices.Chunk(data[44:], 2) {
		samples = append(samples, complex(float32(int16(binary.LittleEndian.Uint16(pair))), 0))
	}
	for _, z := range dsp.NewResampler(float64(binary.LittleEndian.Uint32(data[24:])), 48000).Append(nil, samples) {
		levels = append(levels, float64(real(z)))
	}
	return levels
}

// likeness is the best correlation over a span of seconds, at any delay up to 30 ms.
func likeness(got, want []float64, from, to float64) (best float64) {
	a, b := int(from*48000), int(to*48000)
	for lag := -1440; lag < 1440; lag++ {
		best = math.Max(best, stat.Correlation(got[a+lag:b+lag], want[a:b], nil))
	}
	return best
}

func TestFMAgainstTheRecording(t *testing.T) {
	dir := t.TempDir()
	heard, air, again := filepath.Join(dir, "heard.wav"), filepath.Join(dir, "air.sigmf"), filepath.Join(dir, "again.wav")
	r := runSet(t, "fm-rx", Knobs{}, Options{Payload: Payload{Out: heard}, FrontEnd: FrontEnd{RFIn: testenv.Shared(t, "data/fm/nfm_144470k_280k.cu8"), Rate: 280e3}}, "offset", "30270")
	c := likeness(sound(t, heard), sound(t, testenv.Shared(t, "data/fm/nfm_output.wav")), 0.93, 4.52)
	if t.Log(c); c < 0.9 || len(r.Warnings) > 0 {
		t.Errorf("it correlates %v, with %v", c, r.Warnings)
	}
	runSet(t, "fm-tx", Knobs{}, Options{Payload: Payload{In: heard}, FrontEnd: FrontEnd{RFOut: air}}, "offset", "-200000", "sample.rate", "1024000")
	runSet(t, "fm-rx", Knobs{Scale: 3}, Options{Payload: Payload{Out: again}, FrontEnd: FrontEnd{RFIn: air}}, "offset", "-200000")
	if c := likeness(sound(t, again), sound(t, heard), 0.93, 4.52); c < 0.97 {
		t.Errorf("sent and received again, it correlates %v", c)
	}
}
