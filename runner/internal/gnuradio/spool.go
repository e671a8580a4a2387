package gnuradio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/backend"
	"github.com/crx-radio/crx/runner/internal/simulate"
	"github.com/crx-radio/crx/transform/flow"
)

// fileVariables names the variable of an exported flowgraph that holds each endpoint's file.
var fileVariables = map[block.Role]string{
	block.PayloadIn:  "in_file",
	block.PayloadOut: "out_file",
	block.RFIn:       "rf_in_file",
	block.RFOut:      "rf_out_file",
}

// A spool passes streams to an exported flowgraph as files.
type spool struct {
	// variables are the values that the flowgraph is to be run with.
	variables map[string]string
	dir       string
	outputs   map[string]io.Writer // by path
}

// newSpool stores the inputs. The caller must remove the result.
func newSpool(spec string, flowgraph *flow.Foreign, streams backend.Streams) (*spool, error) {
	blocks := flowgraph.Origin
	if blocks == nil {
		if len(streams.Ends()) > 0 {
			return nil, fmt.Errorf("%s has its own sources and sinks\n  leave out --in, --out, --rf-in and --rf-out", spec)
		}
		return &spool{variables: flowgraph.Set}, nil
	}
	if streams.FramesIn || streams.FramesOut {
		return nil, errors.New("whole frames need the native engine\n  give GNU Radio a plain file")
	}

	s := &spool{variables: map[string]string{}, outputs: map[string]io.Writer{}}
	if node, found := blocks.Endpoint(block.RFIn); found && streams.RFIn == nil {
		signal, err := simulate.Transmission(blocks, node)
		if err != nil {
			return nil, err
		}
		streams.RFIn = bytes.NewReader(signal)
		s.variables["loop"] = "1"
	}
	var err error
	s.dir, err = os.MkdirTemp("", "crx")
	if err != nil {
		return nil, err
	}
	for _, end := range streams.Ends() {
		if err := s.add(spec, blocks, end); err != nil {
			s.remove()
			return nil, err
		}
	}
	return s, nil
}

func (s *spool) add(spec string, blocks *flow.Graph, end backend.End) error {
	if _, err := backend.Endpoint(spec, blocks, end.Role); err != nil {
		return err
	}
	variable := fileVariables[end.Role]
	path := filepath.Join(s.dir, variable)
	s.variables[variable] = strconv.Quote(path)
	if end.Writer != nil {
		s.outputs[path] = end.Writer
		return nil
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(copyAll(file, end.Reader), file.Close())
}

// copyAll is io.Copy, but waits for a stream that has nothing yet.
func copyAll(dst io.Writer, src io.Reader) error {
	for {
		_, err := io.Copy(dst, src)
		if !errors.Is(err, block.ErrNothingYet) {
			return err
		}
		time.Sleep(time.Millisecond)
	}
}

// deliver copies what the flowgraph has written to the output streams.
func (s *spool) deliver() error {
	for path, w := range s.outputs {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		if err := errors.Join(copyAll(w, file), file.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (s *spool) remove() {
	if s.dir != "" {
		_ = os.RemoveAll(s.dir) // the system clears its temporary files in time
	}
}
