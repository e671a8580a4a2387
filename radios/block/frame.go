package block

import "encoding/binary"

// A FrameCarrier stands beside a payload's endpoint, and can keep the bounds of frames.
type FrameCarrier interface {
	// CarryFrames says that its payload is a stream of Frames, and not plain bytes.
	CarryFrames()
}

// A Frame is a packet on a stream of bytes. One with no Data only fills time.
type Frame struct {
	// Data has at most 65,535 bytes.
	Data []byte
	// Mbps and Microseconds say how and when it was received.
	Mbps         uint8
	Microseconds uint64
}

// On the stream, each frame's data follows a little-endian word. From its lowest bit, that
// holds 16 bits of length, 8 of Mbps and 40 of Microseconds.
const (
	frameHeaderBytes = 8
	mbpsShift        = 16
	timeShift        = 24
)

// Append adds the frame to a stream.
func (f Frame) Append(dst []byte) []byte {
	header := uint64(uint16(len(f.Data)))
	header |= uint64(f.Mbps) << mbpsShift
	header |= f.Microseconds << timeShift
	dst = binary.LittleEndian.AppendUint64(dst, header)
	return append(dst, f.Data...)
}

// A FrameSplitter finds the frames in a stream that comes in pieces. The zero value is
// ready to use.
type FrameSplitter struct {
	held []byte // the start of the next frame
}

// Next takes from src as far as the end of a frame, and returns how many bytes it used.
// If the frame is whole, its Data is valid until the next call.
func (s *FrameSplitter) Next(src []byte) (f Frame, used int, whole bool) {
	for s.lacking() > 0 {
		if used == len(src) {
			return Frame{}, used, false
		}
		n := min(s.lacking(), len(src)-used)
		s.held = append(s.held, src[used:used+n]...)
		used += n
	}
	header := binary.LittleEndian.Uint64(s.held)
	f = Frame{
		Data:         s.held[frameHeaderBytes:],
		Mbps:         uint8(header >> mbpsShift),
		Microseconds: header >> timeShift,
	}
	s.held = s.held[:0]
	return f, used, true
}

// lacking returns the bytes still needed for the header or, once that is whole, for the data.
func (s *FrameSplitter) lacking() int {
	if len(s.held) < frameHeaderBytes {
		return frameHeaderBytes - len(s.held)
	}
	return frameHeaderBytes + int(binary.LittleEndian.Uint16(s.held)) - len(s.held)
}
