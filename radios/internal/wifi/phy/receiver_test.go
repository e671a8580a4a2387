package phy

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/testenv"
)

// A reception is the arguments of one call of Receiver.Good.
type reception struct {
	frame  []byte
	mbps   int
	sample int64
}

// An outcome is all that a Receiver reports of a stream.
type outcome struct {
	good    []reception
	damaged int64
}

func (o outcome) String() string {
	text := fmt.Sprintf("%d damaged", o.damaged)
	for _, r := range o.good {
		text += fmt.Sprintf(", %d bytes at %d Mb/s from sample %d", len(r.frame), r.mbps, r.sample)
	}
	return text
}

// isOnly reports whether frame is the one good frame.
func (o outcome) isOnly(frame []byte) bool {
	return len(o.good) == 1 && bytes.Equal(o.good[0].frame, frame)
}

// receive gives a new Receiver a whole stream, one part at a time.
func receive(parts ...[]complex64) outcome {
	var result outcome
	receiver := NewReceiver()
	receiver.Good = func(frame []byte, m *Mode, sample int64) {
		result.good = append(result.good, reception{slices.Clone(frame), m.Mbps, sample})
	}
	for _, part := range parts {
		receiver.Take(part)
	}
	receiver.Flush()
	result.damaged = receiver.Damaged
	return result
}

// cut divides a stream into parts of that size.
func cut(stream []complex64, size int) [][]complex64 {
	return slices.Collect(slices.Chunk(stream, size))
}

func silence(n int) []complex64 { return make([]complex64, n) }

// drawTraffic draws a stream of a few frames, and returns it with what should be received.
func drawTraffic(t *rapid.T) ([]complex64, outcome) {
	var stream []complex64
	var want outcome
	transmitter := NewTransmitter()
	for range rapid.IntRange(1, 4).Draw(t, "frames") {
		gap := rapid.IntRange(0, 500).Draw(t, "gap")
		m := modeOf(rapid.SampledFrom([]int{6, 9, 12, 18, 24, 36, 48, 54}).Draw(t, "mbps"))
		frame := withFCS(rapid.SliceOfN(rapid.Byte(), 1, 300).Draw(t, "body"))
		stream = append(stream, silence(gap)...)
		want.good = append(want.good, reception{frame, m.Mbps, int64(len(stream))})
		stream = transmitter.Append(stream, frame, m)
	}
	return stream, want
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stream, want := drawTraffic(t)
		got := receive(stream)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v\nwant %v", got, want)
		}
	})
}

func TestRoundTripOfTheShortestAndLongestFrames(t *testing.T) {
	random := testenv.Random()
	for _, m := range Modes() {
		for _, size := range []int{1 + fcsBytes, MaxFrame} {
			frame := randomFrame(random, size)
			got := receive(NewTransmitter().Append(nil, frame, m))
			if !got.isOnly(frame) {
				t.Errorf("%d bytes at %d Mb/s: got %v", size, m.Mbps, got)
			}
		}
	}
}

func TestOutcomeDoesNotDependOnHowTheStreamIsCut(t *testing.T) {
	random := testenv.Random()
	rapid.Check(t, func(t *rapid.T) {
		// The noise ranges from harmless to overwhelming, so that some frames are damaged or missed.
		stream, _ := drawTraffic(t)
		stream = noise(random, rapid.Float64Range(0, 30).Draw(t, "SNR"))(stream)

		sizes := rapid.SliceOfN(rapid.IntRange(1, 1000), 1, 8).Draw(t, "sizes")
		parts := [][]complex64{nil}
		for rest := stream; len(rest) > 0; {
			size := min(sizes[len(parts)%len(sizes)], len(rest))
			parts = append(parts, rest[:size])
			rest = rest[size:]
		}

		got := receive(parts...)
		want := receive(stream)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("in parts: %v\nwhole: %v", got, want)
		}
	})
}

// The FCS that Annex G prints is wrong, so its frame counts as damaged, and never reaches Good.
func TestReceiverDecodesAnnexG(t *testing.T) {
	want := readShared(t, "annex_g_message.bin")
	receiver := NewReceiver()
	receiver.Good = func([]byte, *Mode, int64) { t.Error("a frame with a wrong FCS was delivered") }
	receiver.Take(dsp.Samples(readShared(t, "annex_g_36mbps.cf32")))
	receiver.Flush()
	if receiver.Damaged != 1 {
		t.Errorf("%d damaged frames, want 1", receiver.Damaged)
	}
	if !bytes.Equal(receiver.demodulator.frame, want) {
		t.Errorf("got %q\nwant %q", receiver.demodulator.frame, want)
	}
}

// parseCI16 reads samples whose parts are little-endian 16-bit integers.
func parseCI16(data []byte) []complex64 {
	samples := make([]complex64, len(data)/4)
	parts := dsp.Floats(samples)
	for i := range parts {
		parts[i] = float32(int16(binary.LittleEndian.Uint16(data[2*i:]))) / (1 << 15)
	}
	return samples
}

// The recordings are the OpenOFDM project's. The frames listed for each are those that an
// independent decoder found, so the receiver must find them in order, and may find more.
func TestReceiverDecodesRecordings(t *testing.T) {
	type summary struct {
		Mbps   int
		Length int
		CRC32  string
	}
	var recordings []struct {
		File   string
		Frames []summary
	}
	err := json.Unmarshal(readShared(t, "expected.json"), &recordings)
	if err != nil || len(recordings) == 0 {
		t.Fatalf("%d recordings are listed: %v", len(recordings), err)
	}
	for _, recording := range recordings {
		t.Run(recording.File, func(t *testing.T) {
			missing := recording.Frames
			for _, r := range receive(parseCI16(readShared(t, recording.File))).good {
				fcs := binary.LittleEndian.Uint32(r.frame[len(r.frame)-fcsBytes:])
				got := summary{r.mbps, len(r.frame), fmt.Sprintf("%08x", fcs)}
				if len(missing) > 0 && got == missing[0] {
					missing = missing[1:]
				}
			}
			if len(missing) > 0 {
				t.Errorf("frame %d was not found: %+v", len(recording.Frames)-len(missing), missing[0])
			}
		})
	}
}

func TestReceiverToleratesImpairments(t *testing.T) {
	// The standard lets each end's carrier and clock be out by 20 ppm (17.3.9.4 and 17.3.9.5).
	const (
		worstPPM   = 40
		worstHertz = worstPPM * 1e-6 * 5.825e9
	)
	tests := []struct {
		name   string
		impair impairment
	}{
		{"weak", gain(1e-6i)},
		{"strong", gain(-1e6)},
		{"DC offset above the signal", dcOffset(0.3 - 0.2i)},
		{"high carrier", carrierOffset(worstHertz)},
		{"low carrier", carrierOffset(-worstHertz)},
		{"fast clock", clockOffset(worstPPM)},
		{"slow clock", clockOffset(-worstPPM)},
		{"late echo", echo(10, 0.5i)},
		{"echo stronger than the first path", echo(5, -1.5)},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			random := testenv.Random()
			for _, m := range Modes() {
				frame := randomFrame(random, 1500)
				stream := NewTransmitter().Append(silence(random.IntN(200)), frame, m)
				got := receive(test.impair(append(stream, silence(symbolLength)...)))
				if !got.isOnly(frame) {
					t.Errorf("%d Mb/s: got %v", m.Mbps, got)
				}
			}
		})
	}
}

// The standard requires that fewer than 10% of frames of 1,000 bytes be lost at these levels
// (17.3.10.1). They assume a noise figure of 10 dB, and allow 5 dB for a receiver's faults.
// This receiver is given only 2 dB of those 5.
func TestReceiverMeetsTheStandardsSensitivity(t *testing.T) {
	const (
		noiseDBm = -174 + 73 + 10 // thermal noise in 20 MHz, and the noise figure
		withheld = 3
		frames   = 20
	)
	levels := map[int]float64{6: -82, 9: -81, 12: -79, 18: -77, 24: -74, 36: -70, 48: -66, 54: -65}
	random := testenv.Random()
	for _, m := range Modes() {
		transmitter := NewTransmitter()
		var stream []complex64
		for range frames {
			stream = transmitter.Append(stream, randomFrame(random, 1000), m)
			stream = append(stream, silence(320)...)
		}
		snr := levels[m.Mbps] - noiseDBm - withheld
		lost := frames - len(receive(noise(random, snr)(stream)).good)
		if lost > frames/10 {
			t.Errorf("%d Mb/s: %d frames of %d were lost at %v dB", m.Mbps, lost, frames, snr)
		}
	}
}

func TestReceiverFindsNothingWhereNothingWasSent(t *testing.T) {
	const n = 1 << 16
	tests := []struct {
		name   string
		stream []complex64
	}{
		{"silence", silence(n)},
		{"a constant", dcOffset(0.1 + 0.3i)(silence(n))},
		{"a tone", carrierOffset(1.25e6)(dcOffset(1)(silence(n)))}, // which repeats as short training does
		{"noise", noise(testenv.Random(), 0)(silence(n))},
	}
	for _, test := range tests {
		got := receive(test.stream)
		if len(got.good) > 0 || got.damaged > 0 {
			t.Errorf("%s: got %v", test.name, got)
		}
	}
}

func TestReceiverRecoversFromADamagedFrame(t *testing.T) {
	random := testenv.Random()
	for _, value := range []float32{0, 1e30, float32(math.Inf(1)), float32(math.NaN())} {
		transmitter := NewTransmitter()
		stream := transmitter.Append(nil, randomFrame(random, 200), modeOf(12))
		const damageStart = preambleLength + 10*symbolLength
		for i := range 3 * symbolLength {
			stream[damageStart+i] = complex(value, value)
		}
		frame := randomFrame(random, 200)
		got := receive(stream, silence(320), transmitter.Append(nil, frame, modeOf(12)))
		if !got.isOnly(frame) || got.damaged != 1 {
			t.Errorf("after samples of %v: got %v", value, got)
		}
	}
}

func TestStrongerFrameIsReceivedOverAWeakerOne(t *testing.T) {
	random := testenv.Random()
	transmitter := NewTransmitter()
	weak := transmitter.Append(nil, randomFrame(random, 2000), modeOf(54))
	stream := gain(0.01)(weak)

	const start = 1000
	frame := randomFrame(random, 200)
	for i, z := range transmitter.Append(nil, frame, modeOf(12)) {
		stream[start+i] += z
	}
	got := receive(stream)
	if !got.isOnly(frame) || got.good[0].sample != start || got.damaged != 1 {
		t.Errorf("got %v", got)
	}
}

func TestFrameThatBeganBeforeTheStreamStartsAtZero(t *testing.T) {
	frame := randomFrame(testenv.Random(), 100)
	stream := NewTransmitter().Append(nil, frame, modeOf(24))
	got := receive(stream[3*shortPeriod:])
	if !got.isOnly(frame) || got.good[0].sample != 0 {
		t.Errorf("got %v", got)
	}
}

func TestReceiverDoesNotAllocate(t *testing.T) {
	// The traffic has a good frame and a damaged one at each rate.
	random := testenv.Random()
	transmitter := NewTransmitter()
	var stream []complex64
	for _, m := range Modes() {
		frame := randomFrame(random, 300)
		stream = transmitter.Append(stream, frame, m)
		frame[0]++
		stream = transmitter.Append(stream, frame, m)
	}
	parts := cut(stream, 2048)

	// Repeat the traffic, so that the buffer meets it at many alignments, and a leak would show.
	const repeats = 20
	good := 0
	receiver := NewReceiver()
	receiver.Good = func([]byte, *Mode, int64) { good++ }
	// AllocsPerRun makes one call before it counts, which grows the buffers.
	allocations := testing.AllocsPerRun(1, func() {
		good = 0
		for range repeats {
			for _, part := range parts {
				receiver.Take(part)
			}
			receiver.Flush()
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations, want none", allocations)
	}
	if good != repeats*len(Modes()) {
		t.Errorf("%d good frames, want %d", good, repeats*len(Modes()))
	}
}

// FuzzReceiver overwrites part of a frame with arbitrary floats, since arbitrary samples
// alone would seldom pass detection. Whatever is delivered must be a valid frame, and
// must be the same however the stream is cut.
func FuzzReceiver(f *testing.F) {
	nan := complex(float32(math.NaN()), 0)
	ack := NewTransmitter().Append(nil, withFCS(make([]byte, 10)), modeOf(54))
	f.Add([]byte("intact"), uint8(0), []byte{}, uint16(0), uint16(0))
	f.Add([]byte("no SIGNAL"), uint8(3), dsp.Bytes(silence(symbolLength)), uint16(preambleLength), uint16(99))
	f.Add([]byte("not a number"), uint8(7), dsp.Bytes([]complex64{nan}), uint16(450), uint16(500))
	f.Add([]byte("huge"), uint8(5), dsp.Bytes([]complex64{math.MaxFloat32}), uint16(200), uint16(31))
	f.Add([]byte("interrupted by another frame"), uint8(1), dsp.Bytes(ack), uint16(500), uint16(7))

	f.Fuzz(func(t *testing.T, body []byte, mode uint8, damage []byte, at, size uint16) {
		frame := withFCS(slices.Clone(body[:min(len(body), MaxFrame-fcsBytes)]))
		stream := NewTransmitter().Append(nil, frame, Modes()[int(mode)%len(Modes())])
		start := int(at) % len(stream)
		stream = append(stream, silence(len(damage)/8)...) // room for all of the damage
		copy(dsp.Bytes(stream[start:]), damage)

		whole := receive(stream)
		for _, r := range whole.good {
			// The CRC-32 of any bytes followed by their own is this constant.
			const residue = 0x2144DF1C
			if crc32.ChecksumIEEE(r.frame) != residue || len(r.frame) > MaxFrame {
				t.Errorf("delivered an invalid frame: %x", r.frame)
			}
			if r.sample < 0 || r.sample >= int64(len(stream)) {
				t.Errorf("a frame starts at sample %d of %d", r.sample, len(stream))
			}
		}
		inParts := receive(cut(stream, 1+int(size))...)
		if !reflect.DeepEqual(inParts, whole) {
			t.Errorf("in parts: %v\nwhole: %v", inParts, whole)
		}
	})
}

// benchmarkStream measures a Receiver on a stream that holds that many frames.
func benchmarkStream(b *testing.B, stream []complex64, frames int) {
	// A fixed seed gives every run the same work.
	random := rand.New(rand.NewPCG(1, 1))
	parts := cut(noise(random, 30)(stream), 2048)
	good := 0
	receiver := NewReceiver()
	receiver.Good = func([]byte, *Mode, int64) { good++ }
	takeAll := func() {
		for _, part := range parts {
			receiver.Take(part)
		}
	}
	for range 10 {
		takeAll() // grow the buffers before measuring
	}
	good = 0
	b.ReportAllocs()
	for b.Loop() {
		takeAll()
	}
	reportSamples(b, len(stream))
	if good != frames*b.N {
		b.Errorf("%d good frames, want %d", good, frames*b.N)
	}
}

func BenchmarkReceive(b *testing.B) {
	const gap = 320 // the shortest between frames: 16 µs
	frame := withFCS(make([]byte, benchmarkBytes-fcsBytes))
	for _, m := range Modes() {
		b.Run(fmt.Sprintf("mbps=%d", m.Mbps), func(b *testing.B) {
			stream := NewTransmitter().Append(nil, frame, m)
			benchmarkStream(b, append(stream, silence(gap)...), 1)
		})
	}
	b.Run("idle", func(b *testing.B) { benchmarkStream(b, silence(1<<14), 0) })
}
