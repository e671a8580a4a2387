package runner

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

// A spool passes streams to an exported flowgraph as files.
type spool struct{ outputs map[string]io.Writer }

// open returns the flowgraph's settings, and a function that removes the files.
func (s *spool) open(r *transform.Radio, f *flow.Foreign, streams Streams) (set map[string]string, done func(), err error) {
	if done = func() {}; f.Origin == nil && len(streams.ends()) > 0 {
		return nil, done, fmt.Errorf("%s has its own sources and sinks\n  leave out --in, --out, --rf-in and --rf-out", r.Spec.Name)
	} else if f.Origin == nil {
		return f.Set, done, nil
	} else if err := checkEnds(r.Spec.Name, f.Origin, streams); err != nil {
		return nil, done, err
	}
	set, s.outputs = map[string]string{}, map[string]io.Writer{}
	if node := endpoint(f.Origin, block.RFIn); node >= 0 && streams.RFIn == nil {
		signal, err := simulatedTransmitter(f.Origin, node)
		if err != nil {
			return nil, done, err
		}
		streams.RFIn, set["loop"] = io.LimitReader(signal, int64(len(signal.data))), "1"
	}
	dir, err := os.MkdirTemp("", "crx")
	if err != nil {
		return nil, done, err
	}
	done = func() { _ = os.RemoveAll(dir) }
	for name, w := range map[string]io.Writer{"out_file": streams.Out, "rf_out_file": streams.RFOut} {
		if path := filepath.Join(dir, name); w != nil {
			set[name], s.outputs[path] = strconv.Quote(path), w
		}
	}
	for name, from := range map[string]io.Reader{"in_file": streams.In, "rf_in_file": streams.RFIn} {
		if path := filepath.Join(dir, name); from != nil && err == nil {
			set[name], err = strconv.Quote(path), store(path, from)
		}
	}
	return set, done, err
}

func store(path string, from io.Reader) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, from)
	return errors.Join(err, file.Close())
}

func (s *spool) deliver() error {
	for path, w := range s.outputs {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		_, err = io.Copy(w, file)
		if err = errors.Join(err, file.Close()); err != nil {
			return err
		}
	}
	return nil
}
