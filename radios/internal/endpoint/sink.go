package endpoint

import (
	"io"

	"github.com/crx-radio/crx/radios/block"
)

func configureSink(block.Config) (block.Design, error) {
	return block.Design{New: func() block.Actor { return &sink{outside: io.Discard} }}, nil
}

type sink struct{ outside io.Writer }

func (s *sink) WriteToOutside(w io.Writer) { s.outside = w }

func (s *sink) Fire(f *block.Firing) error {
	_, err := s.outside.Write(f.In[0])
	return err
}
