package runner

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/testenv"
)

// runSet runs a built-in radio unpaced, with knobs given as name, value, ….
func runSet(t *testing.T, radio string, k Knobs, o Options, pairs ...string) *Result {
	t.Helper()
	set := map[string]string{}
	for pair := range slices.Chunk(pairs, 2) {
		set[pair[0]] = pair[1]
	}
	r, err := load(t, radio).With(context.Background(), set)
	if err == nil {
		r, err = Fit(context.Background(), r, o.FrontEnd)
	}
	if err != nil {
		t.Fatal(err)
	}
	p, err := NewPlan(r, k)
	if err != nil {
		t.Fatal(err)
	}
	o.Unpaced = true
	result, err := p.Run(context.Background(), o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func mustRead(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

type capturedFrame struct {
	Mbps, Length int
	CRC32        string
}

func TestWifiFindsEveryRecordedFrame(t *testing.T) {
	var recordings []struct {
		File   string
		Frames []capturedFrame
	}
	if err := json.Unmarshal(mustRead(t, testenv.Shared(t, "data/wifi/expected.json")), &recordings); err != nil {
		t.Fatal(err)
	}
	tshark := testenv.Program(t, "tshark", "tshark")
	for _, want := range recordings {
		path := filepath.Join(t.TempDir(), "heard.pcap")
		runSet(t, "wifi-rx", Knobs{}, Options{Payload: Payload{Out: path}, FrontEnd: FrontEnd{RFIn: testenv.Shared(t, "data/wifi/"+want.File)}})
		var got []capturedFrame
		for rest := mustRead(t, path)[24:]; len(rest) > 0; rest = rest[16+binary.LittleEndian.Uint32(rest[8:]):] {
			frame := rest[26 : 16+binary.LittleEndian.Uint32(rest[8:])]
			got = append(got, capturedFrame{int(rest[25] / 2), len(frame), fmt.Sprintf("%08x", crc32.ChecksumIEEE(frame[:len(frame)-4]))})
		}
		out, err := exec.Command(tshark, "-n", "-r", path, "-o", "wlan.check_checksum:TRUE", "-T", "fields", "-e", "wlan.fcs.status").Output()
		if err != nil || string(out) != strings.Repeat("1\n", len(got)) {
			t.Errorf("%s: tshark says %q, %v", want.File, out, err)
		}
		t.Log(want.File, len(got), len(want.Frames))
		for _, frame := range want.Frames {
			if i := slices.Index(got, frame); i < 0 {
				t.Errorf("%s: %v is missing", want.File, frame)
			} else {
				got = got[i+1:]
			}
		}
	}
}

func TestWifiSendsAnnexG(t *testing.T) {
	frame, want := mustRead(t, testenv.Shared(t, "data/wifi/annex_g_message.bin")), dsp.Samples(mustRead(t, testenv.Shared(t, "data/wifi/annex_g_36mbps.cf32")))
	capture, _ := binary.Append(nil, binary.LittleEndian, []uint32{0xA1B2C3D4, 2 | 4<<16, 0, 0, 65535, 127, 0, 0, 109, 109})
	path := filepath.Join(t.TempDir(), "g.pcap")
	if err := os.WriteFile(path, slices.Concat(capture, []byte{0, 0, 9, 0, 2, 0, 0, 0, 0x10}, frame), 0o600); err != nil {
		t.Fatal(err)
	}
	var air bytes.Buffer
	runSet(t, "wifi-tx", Knobs{}, Options{Payload: Payload{In: path}, Streams: Streams{RFOut: &air}}, "mbps", "36")
	got := dsp.Floats(dsp.Samples(air.Bytes()))
	for i, x := range dsp.Floats(want) {
		if math.Abs(float64(got[i]-x)) > 0.00051 {
			t.Fatalf("sample %d has %v, not %v", i/2, got[i], x)
		}
	}
}

func TestWifiCopes(t *testing.T) {
	data := randomBytes(1500*6 + 7)
	for _, mbps := range strings.Fields("6 9 12 18 24 36 48 54") {
		var air bytes.Buffer
		runSet(t, "wifi-tx", Knobs{}, Options{Streams: Streams{In: bytes.NewReader(data), RFOut: &air}}, "mbps", mbps, "gap", "1")
		clean := dsp.NewResampler(20e6, 20e6*(1+40e-6)).Append(nil, slices.Concat(make([]complex64, 77), dsp.Samples(air.Bytes()), make([]complex64, 64)))
		for _, c := range []struct{ level, offset, hertz float64 }{{1, 0, 0}, {1e-6, 0.3, 230e3}, {3e4, -0.1, -180e3}} {
			samples := make([]complex64, len(clean)-5)
			dsp.NewGaussian(1, 0.001).Fill(dsp.Floats(samples))
			for i := range samples {
				z := complex128(0.6*clean[i+5]+clean[i+3]*0.9i-0.2*clean[i]) * cmplx.Rect(1, 2*math.Pi*c.hertz*float64(i)/20e6)
				samples[i] = complex64((z + complex128(samples[i]) + complex(c.offset, c.offset/2)) * complex(c.level, 0))
			}
			var out bytes.Buffer
			if runSet(t, "wifi-rx", Knobs{}, Options{Streams: Streams{RFIn: bytes.NewReader(dsp.Bytes(samples)), Out: &out}}); !bytes.Equal(out.Bytes(), data) {
				t.Errorf("%s Mb/s, %+v: %d bytes of %d", mbps, c, out.Len(), len(data))
			}
		}
	}
}
