package runner

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math"
	"math/cmplx"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/testenv"
)

// The layout of a pcap file of 802.11 frames.
const (
	pcapHeaderBytes   = 24
	recordHeaderBytes = 16
	recordSizeOffset  = 8
	// crx puts a radiotap header before each frame. It ends with the rate, in units of 500 kb/s.
	radiotapBytes = 10
	checksumBytes = 4
)

// A capturedFrame is as expected.json describes a frame.
type capturedFrame struct {
	Mbps, Length int
	CRC32        string
}

// capturedFrames describes the frames in a pcap file that crx wrote.
func capturedFrames(capture []byte) []capturedFrame {
	var frames []capturedFrame
	rest := capture[pcapHeaderBytes:]
	for len(rest) > 0 {
		end := recordHeaderBytes + binary.LittleEndian.Uint32(rest[recordSizeOffset:])
		packet := rest[recordHeaderBytes:end]
		frame := packet[radiotapBytes:]
		frames = append(frames, capturedFrame{
			Mbps:   int(packet[radiotapBytes-1] / 2),
			Length: len(frame),
			CRC32:  fmt.Sprintf("%08x", crc32.ChecksumIEEE(frame[:len(frame)-checksumBytes])),
		})
		rest = rest[end:]
	}
	return frames
}

func TestWifiFindsEveryRecordedFrame(t *testing.T) {
	var recordings []struct {
		File   string
		Frames []capturedFrame
	}
	expected := mustRead(t, testenv.Shared(t, "data/wifi/expected.json"))
	if err := json.Unmarshal(expected, &recordings); err != nil {
		t.Fatal(err)
	}
	tshark := testenv.Program(t, "tshark", "tshark")
	for _, recording := range recordings {
		path := filepath.Join(t.TempDir(), "heard.pcap")
		frontEnd := FrontEnd{RFIn: testenv.Shared(t, "data/wifi/"+recording.File)}
		runBuiltin(t, "wifi-rx", Knobs{}, Options{Payload: Payload{Out: path}, FrontEnd: frontEnd})
		heard := capturedFrames(mustRead(t, path))
		t.Logf("%s: heard %d frames, and expected %d", recording.File, len(heard), len(recording.Frames))

		// This prints a 1 for each frame whose checksum is good.
		statuses, err := exec.Command(tshark, "-n", "-r", path,
			"-o", "wlan.check_checksum:TRUE", "-T", "fields", "-e", "wlan.fcs.status").Output()
		if err != nil || string(statuses) != strings.Repeat("1\n", len(heard)) {
			t.Errorf("%s: tshark says %q, %v", recording.File, statuses, err)
		}

		// The expected frames must come in order, though there may be others between them.
		for _, frame := range recording.Frames {
			i := slices.Index(heard, frame)
			if i < 0 {
				t.Errorf("%s: %v is missing", recording.File, frame)
				continue
			}
			heard = heard[i+1:]
		}
	}
}

// captureOf returns a pcap file that holds one frame, which ends with its checksum.
func captureOf(frame []byte) []byte {
	const (
		magic            = 0xA1B2C3D4
		version          = 2 | 4<<16
		mostPacketBytes  = 65535
		radiotapLinkType = 127
	)
	// This radiotap header has only the flags, which say that the checksum is present.
	packet := slices.Concat([]byte{0, 0, 9, 0, 2, 0, 0, 0, 0x10}, frame)
	size := uint32(len(packet))
	fileHeader := []uint32{magic, version, 0, 0, mostPacketBytes, radiotapLinkType}
	recordHeader := []uint32{0, 0, size, size}
	var capture []byte
	for _, word := range slices.Concat(fileHeader, recordHeader) {
		capture = binary.LittleEndian.AppendUint32(capture, word)
	}
	return append(capture, packet...)
}

// Annex G of IEEE 802.11a gives a frame, and its samples at 36 Mb/s.
func TestWifiSendsAnnexG(t *testing.T) {
	const tolerance = 0.00051 // the annex rounds to three decimal places
	frame := mustRead(t, testenv.Shared(t, "data/wifi/annex_g_message.bin"))
	want := dsp.Samples(mustRead(t, testenv.Shared(t, "data/wifi/annex_g_36mbps.cf32")))
	path := filepath.Join(t.TempDir(), "g.pcap")
	mustWrite(t, path, captureOf(frame))

	var air bytes.Buffer
	runBuiltin(t, "wifi-tx", Knobs{}, Options{Payload: Payload{In: path}, Streams: Streams{RFOut: &air}}, "mbps=36")
	got := dsp.Floats(dsp.Samples(air.Bytes()))
	for i, x := range dsp.Floats(want) {
		if math.Abs(float64(got[i]-x)) > tolerance {
			t.Fatalf("sample %d has %v, not %v", i/2, got[i], x)
		}
	}
}

// wifiRate is the samples a second of a 20 MHz channel.
const wifiRate = 20e6

// A wifiChannel has two echoes, a little noise, and the faults of a receiver's front end.
type wifiChannel struct {
	gain, dcOffset, offsetHertz float64
}

func (c wifiChannel) apply(sent []complex64) []complex64 {
	const (
		longestEcho    = 5 // samples
		noiseDeviation = 0.001
	)
	received := make([]complex64, len(sent)-longestEcho)
	dsp.NewGaussian(1, noiseDeviation).Fill(dsp.Floats(received))
	for i, noise := range received {
		// The first echo is stronger than the direct path.
		echoed := 0.6*sent[i+longestEcho] + sent[i+3]*0.9i - 0.2*sent[i]
		shifted := complex128(echoed) * cmplx.Rect(1, 2*math.Pi*c.offsetHertz*float64(i)/wifiRate)
		z := shifted + complex128(noise) + complex(c.dcOffset, c.dcOffset/2)
		received[i] = complex64(z * complex(c.gain, 0))
	}
	return received
}

func TestWifiCopes(t *testing.T) {
	const clockError = 40e-6 // the standard allows each end 20 ppm
	channels := []wifiChannel{
		{gain: 1},
		{gain: 1e-6, dcOffset: 0.3, offsetHertz: 230e3},
		{gain: 3e4, dcOffset: -0.1, offsetHertz: -180e3},
	}
	payload := randomBytes(1500*6 + 7) // six whole frames and a short one
	for mbps := range strings.FieldsSeq("6 9 12 18 24 36 48 54") {
		air := transmit(t, "wifi-tx", payload, "mbps="+mbps, "gap=1")
		withSilence := slices.Concat(make([]complex64, 77), air, make([]complex64, 64))
		sent := dsp.NewResampler(wifiRate, wifiRate*(1+clockError)).Append(nil, withSilence)
		for _, channel := range channels {
			got := receive(t, "wifi-rx", channel.apply(sent))
			if !bytes.Equal(got, payload) {
				t.Errorf("%s Mb/s, %+v: %d bytes of %d", mbps, channel, len(got), len(payload))
			}
		}
	}
}
