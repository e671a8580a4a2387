package simulate

import (
	"io"

	"github.com/crx-radio/crx/internal/dsp"
)

// Loop returns a reader that gives a signal again and again.
func Loop(signal []byte) io.Reader { return &loop{signal: signal} }

type loop struct {
	signal []byte
	next   int
}

func (l *loop) Read(dst []byte) (int, error) {
	for rest := dst; len(rest) > 0; {
		n := dsp.Copy(rest, l.signal[l.next:])
		rest = rest[n:]
		l.next = (l.next + n) % len(l.signal)
	}
	return len(dst), nil
}
