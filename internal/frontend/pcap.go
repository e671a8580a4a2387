package frontend

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/crx-radio/crx/radios/block"
)

const (
	pcapMagic, pcapNanoMagic = 0xA1B2C3D4, 0xA1B23C4D
	plainWifi, radiotap      = 105, 127 // link types
	hasFCS                   = 0x10     // among radiotap's flags
	maxWifiFrame             = 4095
)

// A frameSource gives frames as a stream; next may give one with no data.
type frameSource struct {
	next    func() ([]byte, error)
	pending bytes.Buffer
}

func (*frameSource) Framed() {}

func (s *frameSource) Read(dst []byte) (int, error) {
	var err error
	for s.pending.Len() < len(dst) && err == nil {
		var data []byte
		if data, err = s.next(); err == nil {
			s.pending.Write(block.Frame{Data: data}.Append(s.pending.AvailableBuffer()))
		}
	}
	n, _ := s.pending.Read(dst)
	if s.pending.Len() > 0 {
		return n, nil
	}
	return n, err
}

// A frameSink takes such a stream.
type frameSink struct {
	take func(block.Frame) error
	block.FrameSplitter
}

func (*frameSink) Framed() {}

func (s *frameSink) Write(src []byte) (int, error) {
	for rest := src; len(rest) > 0; {
		f, used, whole := s.Next(rest)
		if rest = rest[used:]; whole {
			if err := s.take(f); err != nil {
				return 0, err
			}
		}
	}
	return len(src), nil
}

// readPcap gives 802.11 frames, each with an FCS: its own, if the capture kept that.
func readPcap(name string, from io.Reader) (io.Reader, error) {
	var header [24]byte
	var order binary.ByteOrder = binary.LittleEndian
	_, err := io.ReadFull(from, header[:])
	if header[0] == 0xA1 {
		order = binary.BigEndian
	}
	kind := order.Uint32(header[20:])
	if magic := order.Uint32(header[:]); err != nil || magic != pcapMagic && magic != pcapNanoMagic {
		return nil, fmt.Errorf("%s is not a pcap file\n  if it is pcapng, convert it: editcap -F pcap OLD NEW", name)
	} else if uint16(kind) != plainWifi && uint16(kind) != radiotap {
		return nil, fmt.Errorf("%s holds frames of link type %d\n  capture 802.11 frames, in monitor mode", name, uint16(kind))
	}
	count := 0
	return &frameSource{next: func() ([]byte, error) {
		if _, err := io.ReadFull(from, header[:16]); errors.Is(err, io.EOF) {
			return nil, err
		}
		frame := make([]byte, min(order.Uint32(header[8:]), 1<<16))
		_, err := io.ReadFull(from, frame)
		checked := kind>>26&1 == 1 && kind>>28 == 2 // the header can say that frames end with two words of FCS
		if count++; uint16(kind) == radiotap {
			frame, checked = stripRadiotap(frame)
		}
		if !checked && frame != nil {
			frame = binary.LittleEndian.AppendUint32(frame, crc32.ChecksumIEEE(frame))
		}
		if err != nil || len(frame) == 0 || len(frame) > maxWifiFrame {
			return nil, fmt.Errorf("%s: frame %d is cut off, or longer than the %d bytes that 802.11a carries", name, count, maxWifiFrame)
		}
		return frame, nil
	}}, nil
}

// stripRadiotap returns nil if the header does not fit.
func stripRadiotap(packet []byte) (frame []byte, checked bool) {
	if len(packet) < 8 || int(binary.LittleEndian.Uint16(packet[2:])) > len(packet) {
		return nil, false
	}
	length, at := int(binary.LittleEndian.Uint16(packet[2:])), 8
	for at < length && packet[at-1]&0x80 != 0 { // more words of presence bits
		at += 4
	}
	if packet[4]&1 != 0 { // an aligned timestamp comes before the flags
		at = (at+7)&^7 + 8
	}
	return packet[length:], packet[4]&2 != 0 && at < length && packet[at]&hasFCS != 0
}

// writePcap gives each frame a radiotap header with its flags and rate. Times are from
// the first sample.
func writePcap(to io.Writer) (io.Writer, error) {
	err := binary.Write(to, binary.LittleEndian, [6]uint32{pcapMagic, 2 | 4<<16, 0, 0, 1 << 16, radiotap})
	return &frameSink{take: func(f block.Frame) error {
		tap := []byte{0, 0, 10, 0, 0b110, 0, 0, 0, hasFCS, 2 * f.Mbps}
		size := uint32(len(tap) + len(f.Data))
		record, _ := binary.Append(nil, binary.LittleEndian, [4]uint32{uint32(f.Microseconds / 1e6), uint32(f.Microseconds % 1e6), size, size})
		_, err := to.Write(append(append(record, tap...), f.Data...))
		return err
	}}, err
}
