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
)

// A tape gives seeded bytes until it is cut, and keeps them.
type tape struct {
	random *rand.ChaCha8
	kept   bytes.Buffer
	cut    atomic.Bool
}

func (t *tape) Read(dst []byte) (int, error) {
	if t.cut.Load() {
		return 0, io.EOF
	}
	_, _ = t.random.Read(dst)
	return t.kept.Write(dst)
}

// throughChanges returns what went in, and the checksum of the stream that is given.
func throughChanges(t *testing.T, radio string, changes int, streams func(out io.Writer) Streams) (in []byte, sum uint32) {
	t.Helper()
	p, err := NewPlan(load(t, radio), Knobs{})
	if err != nil {
		t.Fatal(err)
	}
	got := crc32.NewIEEE()
	source, s, random := &tape{random: rand.NewChaCha8([32]byte{})}, streams(got), rand.New(rand.NewPCG(1, 1))
	s.In = source
	live, err := p.Start(context.Background(), Options{Streams: s, Unpaced: true})
	for i := 0; i < changes && err == nil; i++ {
		if i%2 == 0 {
			_, err = live.Set(context.Background(), "scale", strconv.Itoa(1+random.IntN(9)))
		} else {
			_, err = live.Set(context.Background(), "cores", strconv.Itoa(1+random.IntN(2)))
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	for source.cut.Store(true); !live.Status().Ended; {
		time.Sleep(time.Millisecond)
	}
	if err := live.Close(); err != nil {
		t.Fatal(err)
	}
	return source.kept.Bytes(), got.Sum32()
}

func TestFileCrossesAThousandChanges(t *testing.T) {
	before := runtime.NumGoroutine()
	in, out := throughChanges(t, "dbpsk-link", 1000, func(w io.Writer) Streams { return Streams{Out: w} })
	if t.Log(len(in)); len(in) < 100_000 || crc32.ChecksumIEEE(in) != out {
		t.Errorf("%d bytes went in, and others came out", len(in))
	}
	for i := 0; runtime.NumGoroutine() > before; i++ {
		if time.Sleep(10 * time.Millisecond); i == 200 {
			t.Fatalf("%d goroutines became %d", before, runtime.NumGoroutine())
		}
	}
}

func TestFilterOutputIsTheSameAcrossChanges(t *testing.T) {
	in, got := throughChanges(t, "dbpsk-tx", 20, func(w io.Writer) Streams { return Streams{RFOut: w} })
	want := crc32.NewIEEE()
	if runSet(t, "dbpsk-tx", Knobs{}, Options{Streams: Streams{In: bytes.NewReader(in), RFOut: want}}); got != want.Sum32() {
		t.Error("the samples differ from those of a plain run")
	}
}
