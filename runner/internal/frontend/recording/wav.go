package recording

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
)

// A WAV file is a riffHeader and then a series of chunks, each a chunkHeader and a
// body. The "fmt " chunk describes the samples, and the "data" chunk holds them.
// All numbers are little-endian.

type riffHeader struct {
	ID   [4]byte
	Size uint32 // of the rest of the file
	Form [4]byte
}

type chunkHeader struct {
	ID   [4]byte
	Size uint32 // of the body, less the byte that pads an odd size
}

// A wavFormat is the start of the body of a "fmt " chunk.
type wavFormat struct {
	Tag            uint16
	Channels       uint16 // I and Q count as one each
	Rate           uint32
	BytesPerSecond uint32
	FrameBytes     uint16
	Bits           uint16 // of one number
}

// The values of wavFormat.Tag.
const (
	wavPCM        = 1
	wavFloat      = 3
	wavExtensible = 0xFFFE // the real tag is at extensibleTagOffset
)

const (
	// wavUnknownSize is the size of a chunk that runs to the end of the file.
	wavUnknownSize = math.MaxUint32
	// wavSizeLimit is the least size that counts as unknown. It is a little lower
	// because the size of the whole file, headers and all, must fit in 32 bits too.
	wavSizeLimit = wavUnknownSize - 64

	// extensibleTagOffset is where an extensible "fmt " chunk has its real tag.
	extensibleTagOffset = 24
	// auxiFrequencyOffset is where an "auxi" chunk has the centre frequency. That
	// chunk is SpectraVue's, and SDR# and HDSDR also write it.
	auxiFrequencyOffset = 32
	// chunkStartBytes is how much of a chunk's body is kept: enough to cover the
	// fields above, whatever size the chunk claims.
	chunkStartBytes = 64
)

// openWAV reads a WAV file as far as its samples.
func (r *Reader) openWAV() error {
	var riff riffHeader
	err := binary.Read(r.from, binary.LittleEndian, &riff)
	if err != nil || !riff.isWAV() {
		return r.wavError("is not a WAV file")
	}

	haveFormat := false
	for {
		var chunk chunkHeader
		err := binary.Read(r.from, binary.LittleEndian, &chunk)
		if err != nil {
			return r.wavError("ends before its samples")
		}
		id := string(chunk.ID[:])
		if id == "data" && haveFormat {
			if chunk.hasKnownSize() {
				r.bytesPromised = int64(chunk.Size)
				r.from = io.LimitReader(r.from, r.bytesPromised)
			}
			return nil
		}

		body := chunk.readStart(r.from)
		switch id {
		case "fmt ":
			format, ok := parseWAVFormat(body)
			if !ok {
				return r.wavError("is compressed, or has an unusual sample size")
			}
			r.datatype = format.datatype()
			r.channels = format.signals()
			r.Rate = float64(format.Rate)
			haveFormat = true
		case "auxi":
			if len(body) >= auxiFrequencyOffset+4 {
				r.Frequency = float64(binary.LittleEndian.Uint32(body[auxiFrequencyOffset:]))
			}
		}
	}
}

func (r *Reader) wavError(problem string) error {
	return fmt.Errorf("%s %s\n"+
		"  an I/Q WAV file holds two channels of PCM or floating point; --format names a raw file's datatype",
		r.name, problem)
}

// isWAV reports whether h starts a WAV file or an RF64 file, its form for over 4 GiB.
func (h riffHeader) isWAV() bool {
	id := string(h.ID[:])
	return (id == "RIFF" || id == "RF64") && string(h.Form[:]) == "WAVE"
}

// hasKnownSize reports whether the size was filled in. A recorder that streams
// cannot go back to do that.
func (h chunkHeader) hasKnownSize() bool {
	return h.Size != 0 && h.Size < wavSizeLimit
}

// readStart returns the start of the chunk's body, and passes over the rest. It
// ignores errors, as a short file fails at the next chunk.
func (h chunkHeader) readStart(from io.Reader) []byte {
	padded := int64(h.Size) + int64(h.Size%2)
	start := make([]byte, min(padded, chunkStartBytes))
	_, _ = io.ReadFull(from, start)
	_, _ = io.CopyN(io.Discard, from, padded-int64(len(start)))
	return start
}

// parseWAVFormat decodes the body of a "fmt " chunk, and reports whether it
// describes samples that can be read.
func parseWAVFormat(body []byte) (f wavFormat, ok bool) {
	_, err := binary.Decode(body, binary.LittleEndian, &f)
	if err != nil {
		return wavFormat{}, false
	}
	if f.Tag == wavExtensible && len(body) >= extensibleTagOffset+2 {
		f.Tag = binary.LittleEndian.Uint16(body[extensibleTagOffset:])
	}
	if f.signals() == 0 || f.signals() > maxChannels {
		return f, false
	}
	switch f.Tag {
	case wavPCM:
		return f, f.Bits == 8 || f.Bits == 16 || f.Bits == 24 || f.Bits == 32
	case wavFloat:
		return f, f.Bits == 32 || f.Bits == 64
	default:
		return f, false
	}
}

// datatype returns how the samples are stored. An even number of channels is taken
// as pairs of I and Q, and an odd number as real signals.
func (f wavFormat) datatype() Datatype {
	d := Datatype{complex: f.Channels%2 == 0, size: int(f.Bits / 8)}
	switch {
	case f.Tag == wavFloat:
		d.kind = floating
	case f.Bits == 8:
		d.kind = unsigned
	default:
		d.kind = signed
	}
	return d
}

// signals returns the number of channels, counting a pair of I and Q as one.
func (f wavFormat) signals() int {
	return int(f.Channels) / f.datatype().numbers()
}

// fitsWAV reports whether a WAV file can hold d. There, numbers of one byte are
// unsigned, and no others are.
func (d Datatype) fitsWAV() bool {
	if d.bigEndian {
		return false
	}
	if d.size == 1 {
		return d.kind == unsigned
	}
	return d.kind != unsigned
}

// wavHeader returns all that goes before dataBytes of samples. It marks the sizes
// as unknown if dataBytes is below 0, or too large to state.
func wavHeader(d Datatype, s Signal, dataBytes int64) []byte {
	rate := uint32(math.Round(s.Rate))
	frameBytes := d.Bytes() * max(s.Channels, 1)
	format := wavFormat{
		Tag:            wavPCM,
		Channels:       uint16(frameBytes / d.size),
		Rate:           rate,
		BytesPerSecond: rate * uint32(frameBytes),
		FrameBytes:     uint16(frameBytes),
		Bits:           uint16(8 * d.size),
	}
	if d.kind == floating {
		format.Tag = wavFloat
	}

	header := struct {
		RIFF        riffHeader
		FormatChunk chunkHeader
		Format      wavFormat
		DataChunk   chunkHeader
	}{
		RIFF:        riffHeader{ID: fourCC("RIFF"), Size: wavUnknownSize, Form: fourCC("WAVE")},
		FormatChunk: chunkHeader{ID: fourCC("fmt "), Size: uint32(binary.Size(format))},
		Format:      format,
		DataChunk:   chunkHeader{ID: fourCC("data"), Size: wavUnknownSize},
	}
	if dataBytes >= 0 && dataBytes < wavSizeLimit {
		const uncounted = 8 // RIFF.Size leaves out RIFF.ID and itself
		header.RIFF.Size = uint32(binary.Size(header)-uncounted) + uint32(dataBytes)
		header.DataChunk.Size = uint32(dataBytes)
	}
	encoded, _ := binary.Append(nil, binary.LittleEndian, header) // it has a fixed size
	return encoded
}

// fourCC returns a four-character code, which is how RIFF names things.
func fourCC(name string) [4]byte {
	return [4]byte([]byte(name))
}
