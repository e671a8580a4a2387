package recording

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
)

const (
	// chunkBytes is how much is read or written at a time: enough to make the cost
	// of a system call small, and little enough to stay in the cache.
	chunkBytes = 256 << 10
	// maxChannels keeps a damaged header from asking for a huge buffer.
	maxChannels = 4096
)

// A Reader yields one channel of a recording.
//
// The channels are stored in turn. A frame is one sample of each of them.
type Reader struct {
	Signal
	// Warnings is complete once Read has returned io.EOF.
	Warnings []string

	name     string
	files    []*os.File // those that Open opened
	from     io.Reader  // the frames, once the header has been read
	datatype Datatype
	channels int
	channel  int // the one that Read yields

	// partial is the start of a frame that has yet to arrive whole. Its spare
	// capacity is the buffer for the next read.
	partial []byte

	// These are checked when the recording ends.
	bytesRead     int64
	bytesPromised int64     // by the header, or 0
	checksum      *checksum // nil if the recording has none
}

// Open reads a recording's header. Its bytes come from stream or, if that is nil,
// from the file. A channel below 0 means that none was chosen.
func Open(name string, stream io.Reader, f Format, channel int) (*Reader, error) {
	r := &Reader{name: name, from: stream, datatype: f.Datatype, channels: 1}
	if err := r.openContainer(f.Container); err != nil {
		r.Close()
		return nil, err
	}
	if err := r.chooseChannel(channel); err != nil {
		r.Close()
		return nil, err
	}
	if !r.datatype.complex {
		r.warn("holds real samples; Q is taken as 0")
	}
	return r, nil
}

// openContainer takes in what the container says of the samples, and leaves
// r.from at the first of them.
func (r *Reader) openContainer(container Container) error {
	if container == Pair {
		return r.openPair()
	}
	if r.from == nil {
		file, err := r.openFile(r.name)
		if err != nil {
			return err
		}
		r.from = file
	}
	switch container {
	case WAV:
		return r.openWAV()
	case Archive:
		return r.openArchive()
	default:
		return nil
	}
}

// openFile opens a file for buffered reading, until r is closed.
func (r *Reader) openFile(path string) (io.Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, source.Explain(path, err)
	}
	r.files = append(r.files, file)
	return bufio.NewReaderSize(file, chunkBytes), nil
}

func (r *Reader) chooseChannel(channel int) error {
	r.channel = max(channel, 0)
	if r.channel >= r.channels {
		return fmt.Errorf("%s has %s\n  --channel counts from 0", r.name, units.Count(int64(r.channels), "channel"))
	}
	if channel < 0 && r.channels > 1 {
		r.warn("has %d channels; this is channel 0, and --channel chooses another", r.channels)
	}
	return nil
}

// warn adds a warning, which it starts with the recording's name.
func (r *Reader) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, r.name+" "+fmt.Sprintf(format, args...))
}

func (r *Reader) frameBytes() int {
	return r.channels * r.datatype.Bytes()
}

// Read returns the samples that have arrived: at least one, or an error.
func (r *Reader) Read(dst []complex64) (n int, err error) {
	frameBytes := r.frameBytes()

	// One channel of CF32 needs no decoding, so it is read straight into dst.
	needsDecoding := r.datatype != CF32 || r.channels != 1
	buffer := dsp.Bytes(dst)
	if needsDecoding {
		buffer = r.bufferFor(len(dst))
	}

	kept := copy(buffer, r.partial)
	added, err := io.ReadAtLeast(r.from, buffer[kept:], frameBytes-kept)
	r.bytesRead += int64(added)
	filled := kept + added

	n = filled / frameBytes
	if needsDecoding && n > 0 {
		firstSample := r.channel * r.datatype.Bytes()
		r.datatype.Decode(dst[:n], buffer[firstSample:], frameBytes)
	}
	r.partial = append(r.partial[:0], buffer[n*frameBytes:filled]...)

	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		r.checkComplete()
		return n, io.EOF
	}
	if err != nil {
		return n, source.Explain(r.name, err)
	}
	return n, nil
}

// bufferFor returns room for a number of frames, or for about chunkBytes if that
// is less. The room starts with r.partial.
func (r *Reader) bufferFor(frames int) []byte {
	frameBytes := r.frameBytes()
	size := min(frames, chunkBytes/frameBytes+1) * frameBytes
	if cap(r.partial) < size {
		r.partial = append(make([]byte, 0, size), r.partial...)
	}
	return r.partial[:size]
}

// checkComplete warns if the recording that has just ended is cut off or damaged.
func (r *Reader) checkComplete() {
	switch {
	case r.bytesRead < r.bytesPromised:
		r.warn("is cut off: it has %s of the %s that its header promises",
			units.Grouped(r.bytesRead), units.Count(r.bytesPromised, "byte"))
	case len(r.partial) > 0:
		r.warn("is cut off: its last %d bytes are not a whole sample", len(r.partial))
	}
	if r.checksum != nil && !r.checksum.matches() {
		r.warn("does not match its SHA-512 checksum: it is damaged, cut off or changed")
	}

	// A further Read meets the end again, and must not repeat the warnings.
	r.partial = nil
	r.bytesPromised = 0
	r.checksum = nil
}

// Close closes the files that Open opened.
func (r *Reader) Close() {
	for _, file := range r.files {
		_ = file.Close() // it was only read
	}
}
