package endpoint

import (
	"bytes"
	"errors"
	"io"
	"testing"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/radios/internal/signaltest"
)

// A trickle gives one byte, then nothing, and so on.
type trickle struct {
	data   []byte
	silent bool
}

func (t *trickle) Read(dst []byte) (int, error) {
	t.silent = !t.silent
	switch {
	case len(t.data) == 0:
		return 0, io.EOF
	case t.silent:
		return 0, block.ErrNothingYet
	}
	dst[0] = t.data[0]
	t.data = t.data[1:]
	return 1, nil
}

func TestSourceKeepsAnItemThatArrivesInPieces(t *testing.T) {
	sent := signaltest.Reals(1.5, -2.25, 1e9)
	s := &source{item: block.Item{Scalar: block.Real, Length: 1}}
	s.ReadFromOutside(&trickle{data: sent})
	var got []byte
	for {
		f := &block.Firing{Out: []block.Window{make(block.Window, 64)}}
		err := s.Fire(f)
		if len(f.Out[0])%4 != 0 {
			t.Fatalf("it gave %d bytes", len(f.Out[0]))
		}
		got = append(got, f.Out[0]...)
		if errors.Is(err, io.EOF) {
			break
		}
	}
	if !bytes.Equal(got, sent) {
		t.Errorf("got %x, want %x", got, sent)
	}
}
