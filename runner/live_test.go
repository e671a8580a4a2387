package runner

import (
	"bytes"
	"context"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"runtime"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/crx-radio/crx/internal/testenv"
)

// A recordingSource gives random bytes until it is ended, and keeps a copy of them.
type recordingSource struct {
	random *rand.ChaCha8
	given  bytes.Buffer
	ended  atomic.Bool
}

func (s *recordingSource) Read(dst []byte) (int, error) {
	if s.ended.Load() {
		return 0, io.EOF
	}
	_, _ = s.random.Read(dst) // it never fails
	return s.given.Write(dst)
}

// runThroughChanges feeds a radio while its scale and its cores are changed in turn, at
// random. It returns what went in.
func runThroughChanges(t *testing.T, radio string, changes int, outputs Streams) []byte {
	t.Helper()
	knobs := []struct {
		name string
		most int
	}{
		{name: "scale", most: 9},
		{name: "cores", most: 2},
	}
	source := &recordingSource{random: rand.NewChaCha8([32]byte{})}
	o := Options{Streams: outputs, Unpaced: true}
	o.In = source
	live, err := mustPlan(t, load(t, radio), Knobs{}).Start(context.Background(), o)
	if err != nil {
		t.Fatal(err)
	}

	random := testenv.Random()
	for i := range changes {
		knob := knobs[i%len(knobs)]
		value := strconv.Itoa(1 + random.IntN(knob.most))
		if _, err := live.Set(context.Background(), knob.name, value); err != nil {
			t.Fatal(err)
		}
	}

	source.ended.Store(true)
	for !live.Status().Ended {
		time.Sleep(time.Millisecond)
	}
	if err := live.Close(); err != nil {
		t.Fatal(err)
	}
	return source.given.Bytes()
}

// awaitGoroutines fails unless the goroutines come down to a number.
func awaitGoroutines(t *testing.T, want int) {
	t.Helper()
	// A goroutine that has been told to stop takes a moment to go.
	const (
		pause      = 10 * time.Millisecond
		mostPauses = 200
	)
	for pauses := 0; runtime.NumGoroutine() > want; pauses++ {
		if pauses == mostPauses {
			t.Fatalf("%d goroutines became %d", want, runtime.NumGoroutine())
		}
		time.Sleep(pause)
	}
}

func TestFileCrossesAThousandChanges(t *testing.T) {
	const leastBytes = 100_000 // with fewer, most changes would have had no data in flight
	goroutines := runtime.NumGoroutine()
	out := crc32.NewIEEE()
	in := runThroughChanges(t, "dbpsk-link", 1000, Streams{Out: out})
	t.Logf("%d bytes went in", len(in))
	if len(in) < leastBytes {
		t.Errorf("only %d bytes went in", len(in))
	}
	if crc32.ChecksumIEEE(in) != out.Sum32() {
		t.Errorf("%d bytes went in, and others came out", len(in))
	}
	awaitGoroutines(t, goroutines)
}

func TestFilterOutputIsTheSameAcrossChanges(t *testing.T) {
	got := crc32.NewIEEE()
	in := runThroughChanges(t, "dbpsk-tx", 20, Streams{RFOut: got})
	want := crc32.NewIEEE()
	runBuiltin(t, "dbpsk-tx", Knobs{}, Options{Streams: Streams{In: bytes.NewReader(in), RFOut: want}})
	if got.Sum32() != want.Sum32() {
		t.Error("the samples differ from those of a plain run")
	}
}
