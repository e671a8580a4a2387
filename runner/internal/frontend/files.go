package frontend

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/crx-radio/crx/internal/atomicfile"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/radios/block"
)

// Pipe names standard input or output.
const Pipe = "-"

// chunkBytes is read or written at a time, which makes the cost of a system call small.
const chunkBytes = 256 << 10

// An input is a file or pipe being read.
type input struct {
	name string
	from io.Reader
	// stream is from, if that is not a regular file, and so may keep a reader waiting.
	stream *background
	close  func()
}

func openInput(ctx context.Context, name string) (*input, error) {
	file := os.Stdin
	in := &input{name: "standard input", close: func() {}}
	if name != Pipe {
		var err error
		file, err = os.Open(name)
		if err != nil {
			return nil, source.Explain(name, err)
		}
		in.name = name
		in.close = func() { _ = file.Close() } // it was only read
	}

	switch info, err := file.Stat(); {
	case err == nil && info.IsDir():
		in.close()
		return nil, fmt.Errorf("%s: is a folder; name a file", name)
	case err == nil && info.Mode().IsRegular():
		in.from = fillingReader{bufio.NewReaderSize(file, chunkBytes)}
	default:
		in.stream = interruptible(ctx, file)
		in.from = in.stream
	}
	return in, nil
}

func (in *input) Read(dst []byte) (int, error) {
	n, err := in.from.Read(dst)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, block.ErrNothingYet) {
		err = source.Explain(in.name, err)
	}
	return n, err
}

// A fillingReader fills each read, which keeps a file's batches whole.
type fillingReader struct{ from io.Reader }

func (r fillingReader) Read(dst []byte) (int, error) {
	n, err := io.ReadFull(r.from, dst)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	return n, err
}

// An output is a file or pipe being written. A file takes its name on commit.
type output struct {
	io.Writer
	file     *atomicfile.File // nil for standard output
	buffered *bufio.Writer    // nil if nothing is held back
}

// openOutput buffers, unless the run is paced and a reader may be waiting on a pipe.
func openOutput(name string, paced bool) (*output, error) {
	out := &output{Writer: os.Stdout}
	if name != Pipe {
		file, err := atomicfile.Create(name)
		if err != nil {
			return nil, err
		}
		out.file = file
		out.Writer = file
	}
	if !paced || !streamed(name) {
		out.buffered = bufio.NewWriterSize(out.Writer, chunkBytes)
		out.Writer = out.buffered
	}
	return out, nil
}

func (out *output) commit() error {
	if out.buffered != nil {
		if err := out.buffered.Flush(); err != nil {
			return err
		}
	}
	if out.file == nil {
		return nil
	}
	return out.file.Commit()
}

// discard removes a file that was not committed.
func (out *output) discard() {
	if out.file != nil {
		out.file.Discard()
	}
}
