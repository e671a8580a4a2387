package frontend

import (
	"bytes"

	"github.com/crx-radio/crx/radios/block"
)

// A frameSource gives frames as a stream of block.Frame.
type frameSource struct {
	// next may give a frame with no data, to fill time.
	next    func() ([]byte, error)
	pending bytes.Buffer
	err     error // to return after the pending bytes
}

func (s *frameSource) Read(dst []byte) (int, error) {
	for s.pending.Len() < len(dst) && s.err == nil {
		var data []byte
		data, s.err = s.next()
		if s.err == nil {
			s.pending.Write(block.Frame{Data: data}.Append(s.pending.AvailableBuffer()))
		}
	}
	n := copy(dst, s.pending.Next(len(dst)))
	if s.pending.Len() > 0 {
		return n, nil
	}
	return n, s.err
}

// A frameSink takes such a stream.
type frameSink struct {
	take     func(block.Frame) error
	splitter block.FrameSplitter
}

func (s *frameSink) Write(src []byte) (int, error) {
	for rest := src; len(rest) > 0; {
		frame, used, whole := s.splitter.Next(rest)
		rest = rest[used:]
		if !whole {
			continue
		}
		if err := s.take(frame); err != nil {
			return 0, err
		}
	}
	return len(src), nil
}
