package frontend

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/google/go-cmp/cmp"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/testenv"
)

// smallBacklog returns a backlog of two-byte samples, with a limit that is far below
// the usual least.
func smallBacklog(limitSamples int) *backlog {
	const sampleBytes = 2
	b := newBacklog(sampleBytes, 0)
	b.limitBytes = limitSamples * sampleBytes
	return b
}

func writeBacklog(t *testing.T, b *backlog, data string) {
	t.Helper()
	n, err := b.Write([]byte(data))
	if n != len(data) || err != nil {
		t.Fatalf("writing %d bytes gave %d, %v", len(data), n, err)
	}
}

// readBacklog returns the result of one read of up to size bytes.
func readBacklog(t *testing.T, b *backlog, size int) string {
	t.Helper()
	dst := make([]byte, size)
	n, err := b.Read(dst)
	if err != nil {
		t.Error(err)
	}
	return string(dst[:n])
}

func TestBacklogLimitFollowsTheRate(t *testing.T) {
	const sampleBytes = 8
	tests := []struct {
		rate float64
		want int // samples
	}{
		{rate: 8e3, want: minBacklogSamples},
		{rate: 2e6, want: 1e6},
		{rate: 1e12, want: maxBacklogSamples},
	}
	for _, test := range tests {
		got := newBacklog(sampleBytes, test.rate).limitBytes / sampleBytes
		if got != test.want {
			t.Errorf("at %v S/s the limit is %d samples; want %d", test.rate, got, test.want)
		}
	}
}

func TestBacklogDropsTheOldestSamples(t *testing.T) {
	// A sample is a letter twice, and three may wait.
	tests := []struct {
		name   string
		writes []string
		want   string
		losses results.Losses
	}{
		{
			name:   "exactly full",
			writes: []string{"aabb", "cc"},
			want:   "aabbcc",
		},
		{
			name:   "one batch beyond the limit",
			writes: []string{"aabbccddee"},
			want:   "aabbccddee",
		},
		{
			name:   "one overrun",
			writes: []string{"aabbcc", "ddee"},
			want:   "ccddee",
			losses: results.Losses{Overruns: 1, Samples: 2, Gaps: []results.Gap{{At: 0, Count: 2}}},
		},
		{
			name:   "two overruns that make one gap",
			writes: []string{"aabbcc", "dd", "ee"},
			want:   "ccddee",
			losses: results.Losses{Overruns: 2, Samples: 2, Gaps: []results.Gap{{At: 0, Count: 2}}},
		},
		{
			name:   "a long batch after part of a sample",
			writes: []string{"aab", "bccddee"},
			want:   "bbccddee",
			losses: results.Losses{Overruns: 1, Samples: 1, Gaps: []results.Gap{{At: 0, Count: 1}}},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := smallBacklog(3)
			for _, data := range test.writes {
				writeBacklog(t, b, data)
			}
			if got := readBacklog(t, b, 100); got != test.want {
				t.Errorf("read %q; want %q", got, test.want)
			}
			if diff := cmp.Diff(test.losses, b.lost()); diff != "" {
				t.Errorf("losses (-want +got):\n%s", diff)
			}
		})
	}
}

func TestBacklogWaitsForAWholeSample(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := smallBacklog(3)
		read := make(chan string, 1)
		go func() { read <- readBacklog(t, b, 100) }()

		writeBacklog(t, b, "a")
		synctest.Wait()
		if len(read) > 0 {
			t.Fatalf("read %q from half a sample", <-read)
		}
		writeBacklog(t, b, "ab")
		if got := <-read; got != "aa" {
			t.Errorf("read %q; want aa", got)
		}
	})
}

func TestBacklogEndWakesItsReader(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := smallBacklog(3)
		go func() {
			synctest.Wait() // until the reader is blocked
			b.end(io.EOF)
		}()
		n, err := b.Read(make([]byte, 2))
		if n != 0 || !errors.Is(err, io.EOF) {
			t.Errorf("got %d, %v; want 0, EOF", n, err)
		}
	})
}

func TestBacklogGivesItsSamplesAndThenTheFirstError(t *testing.T) {
	unplugged := errors.New("unplugged")
	b := smallBacklog(3)
	writeBacklog(t, b, "aabbc")
	b.end(unplugged)
	b.end(io.EOF)

	got, err := io.ReadAll(b)
	if string(got) != "aabb" || !errors.Is(err, unplugged) {
		t.Errorf("read %q, %v; want aabb, %v", got, err, unplugged)
	}
	_, err = b.Write([]byte("c"))
	if !errors.Is(err, unplugged) {
		t.Errorf("a write after the end gave %v; want %v", err, unplugged)
	}
}

func TestBacklogLossesAreACopy(t *testing.T) {
	b := smallBacklog(1)
	writeBacklog(t, b, "aa")
	writeBacklog(t, b, "bb")
	before := b.lost()
	writeBacklog(t, b, "cc") // lengthens the same gap
	if !slices.Equal(before.Gaps, []results.Gap{{At: 0, Count: 1}}) {
		t.Errorf("a later overrun changed the gaps to %v", before.Gaps)
	}
}

// TestBacklogAccountsForEverySample sends numbered samples in pieces of any size,
// and holds that the gaps that are reported are just those that the reader sees.
func TestBacklogAccountsForEverySample(t *testing.T) {
	const (
		sampleBytes = 2   // as smallBacklog has
		samples     = 200 // few enough that every gap is listed
		limit       = 8
	)
	var stream []byte
	for i := range uint16(samples) {
		stream = binary.BigEndian.AppendUint16(stream, i)
	}

	random := testenv.Random()
	for range 300 {
		b := smallBacklog(limit)
		var received []byte
		for rest := stream; len(rest) > 0; {
			n := min(1+random.IntN(limit*sampleBytes), len(rest))
			writeBacklog(t, b, string(rest[:n]))
			rest = rest[n:]
			if b.waitingBytes() >= (limit+1)*sampleBytes {
				t.Fatalf("%d bytes are waiting, for a limit of %d", b.waitingBytes(), b.limitBytes)
			}
			if b.waitingBytes() >= sampleBytes && random.IntN(2) == 0 {
				size := sampleBytes + random.IntN(limit*sampleBytes)
				received = append(received, readBacklog(t, b, size)...)
			}
		}
		b.end(io.EOF)
		last, err := io.ReadAll(b)
		if err != nil {
			t.Fatal(err)
		}
		received = append(received, last...)

		var seen results.Losses
		var next int64 // the number that the next sample has, if none is lost
		for i := range len(received) / sampleBytes {
			number := int64(binary.BigEndian.Uint16(received[i*sampleBytes:]))
			if number != next {
				seen.Add(int64(i), number-next)
			}
			next = number + 1
		}
		lost := b.lost()
		if next != samples || lost.Samples != seen.Samples || !slices.Equal(lost.Gaps, seen.Gaps) {
			t.Fatalf("reported %+v; the reader saw %+v, in %d samples of %d", lost, seen, next, samples)
		}
	}
}
