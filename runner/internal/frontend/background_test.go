package frontend

import (
	"errors"
	"io"
	"testing"
	"testing/synctest"
	"time"

	"github.com/crx-radio/crx/radios/block"
)

func TestImpatientReaderLosesNothing(t *testing.T) {
	readSlowPipe(t, false)
	readSlowPipe(t, true)
}

func readSlowPipe(t *testing.T, readsAhead bool) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		go func() {
			for _, piece := range []string{"slowly, ", "and in ", "pieces"} {
				time.Sleep(time.Second)
				_, _ = w.Write([]byte(piece))
			}
			_ = w.Close()
		}()
		reader := newBackground(t.Context(), r)
		reader.readsAhead = readsAhead
		var got []byte
		waits := 0
		for {
			begun := time.Now()
			buffer := make([]byte, 1+len(got)%5)
			n, err := reader.Read(buffer)
			got = append(got, buffer[:n]...)
			if time.Since(begun) > briefWait {
				t.Fatalf("a read took %v of simulated time", time.Since(begun))
			}
			if errors.Is(err, io.EOF) {
				break
			}
			if errors.Is(err, block.ErrNothingYet) {
				waits++
				time.Sleep(100 * time.Millisecond)
			}
		}
		if string(got) != "slowly, and in pieces" || waits < 3 {
			t.Errorf("got %q, after %d waits", got, waits)
		}
	})
}
