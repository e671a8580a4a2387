package endpoint

import (
	"io"
	"math/rand/v2"

	"github.com/crx-radio/crx/radios/block"
)

func configureSource(c block.Config) (block.Design, error) {
	return block.Design{New: func() block.Actor { return &source{item: c.Out[0]} }}, nil
}

type source struct {
	item    block.Item
	outside io.Reader
	partial []byte // the start of an item whose end has yet to arrive
	random  *rand.ChaCha8
}

func (s *source) ReadFromOutside(r io.Reader) { s.outside = r }

// Fire takes what has arrived, so that a slow pipe is not held up for a whole batch.
func (s *source) Fire(f *block.Firing) error {
	out := f.Out[0]
	if s.outside == nil {
		s.invent(out)
		return nil
	}
	size := s.item.Bytes()
	filled := copy(out, s.partial)
	var err error
	for err == nil && (filled == 0 || filled%size != 0) {
		var n int
		n, err = s.outside.Read(out[filled:])
		filled += n
	}
	whole := filled - filled%size
	s.partial = append(s.partial[:0], out[whole:filled]...)
	f.Out[0] = out[:whole]
	return err
}

// invent fills a window with random bytes, or for floating-point items, numbers from -1 to 1.
func (s *source) invent(out block.Window) {
	if s.random == nil {
		s.random = rand.NewChaCha8([32]byte{})
	}
	_, _ = s.random.Read(out) // it never fails
	if s.item.Scalar != block.Real && s.item.Scalar != block.Complex {
		return
	}
	reals := out.Reals()
	for i, n := range out.Int32s() {
		reals[i] = float32(n) / (1 << 31)
	}
}
