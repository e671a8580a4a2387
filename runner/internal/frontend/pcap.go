package frontend

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/crx-radio/crx/radios/block"
)

// The pcap format.
const (
	pcapMagic     = 0xA1B2C3D4
	pcapNanoMagic = 0xA1B23C4D

	linkTypeWifi     = 105
	linkTypeRadiotap = 127

	// The top bits of the link type may say that frames end with an FCS, and of how many 16-bit words.
	fcsPresentBit = 26
	fcsWordsShift = 28

	maxCapturedBytes = 1 << 16
	// maxWifiFrameBytes is the most that the 12-bit length of 802.11a can state.
	maxWifiFrameBytes = 4095
)

type pcapHeader struct {
	Magic                uint32
	Major, Minor         uint16
	_                    [2]uint32
	SnapLength, LinkType uint32
}

type pcapRecord struct {
	Seconds, Fraction  uint32
	Captured, Original uint32
}

// A pcapReader gives 802.11 frames, each with an FCS: its own, if the capture kept that.
type pcapReader struct {
	name     string
	from     io.Reader
	order    binary.ByteOrder
	radiotap bool
	keepsFCS bool // for frames with no radiotap header to say so
	count    int
}

func readPcap(name string, from io.Reader) (io.Reader, error) {
	var header pcapHeader
	raw := make([]byte, binary.Size(header))
	_, err := io.ReadFull(from, raw)
	r := &pcapReader{name: name, from: from, order: binary.LittleEndian}
	if raw[0] == pcapMagic>>24 {
		r.order = binary.BigEndian
	}
	if err == nil {
		_, err = binary.Decode(raw, r.order, &header)
	}
	if err != nil || header.Magic != pcapMagic && header.Magic != pcapNanoMagic {
		return nil, fmt.Errorf("%s is not a pcap file\n  if it is pcapng, convert it: editcap -F pcap OLD NEW", name)
	}

	linkType := uint16(header.LinkType)
	if linkType != linkTypeWifi && linkType != linkTypeRadiotap {
		return nil, fmt.Errorf("%s holds frames of link type %d\n  capture 802.11 frames, in monitor mode", name, linkType)
	}
	r.radiotap = linkType == linkTypeRadiotap
	r.keepsFCS = header.LinkType>>fcsPresentBit&1 == 1 && header.LinkType>>fcsWordsShift == 2
	return &frameSource{next: r.next}, nil
}

func (r *pcapReader) next() ([]byte, error) {
	var record pcapRecord
	err := binary.Read(r.from, r.order, &record)
	if errors.Is(err, io.EOF) {
		return nil, err
	}
	r.count++
	frame := make([]byte, min(record.Captured, maxCapturedBytes))
	if err == nil {
		_, err = io.ReadFull(r.from, frame)
	}

	hasFCS := r.keepsFCS
	if r.radiotap {
		frame, hasFCS = stripRadiotap(frame)
	}
	if !hasFCS && frame != nil {
		frame = binary.LittleEndian.AppendUint32(frame, crc32.ChecksumIEEE(frame))
	}
	if err != nil || len(frame) == 0 || len(frame) > maxWifiFrameBytes {
		return nil, fmt.Errorf("%s: frame %d is cut off, or longer than the %d bytes that 802.11a carries",
			r.name, r.count, maxWifiFrameBytes)
	}
	return frame, nil
}

// writePcap gives each frame a radiotap header with its flags and rate. Times are from
// the first sample.
func writePcap(to io.Writer) (io.Writer, error) {
	header := pcapHeader{Magic: pcapMagic, Major: 2, Minor: 4, SnapLength: maxCapturedBytes, LinkType: linkTypeRadiotap}
	write := func(f block.Frame) error {
		packet := append(radiotapHeader(f.Mbps), f.Data...)
		record := pcapRecord{
			Seconds:  uint32(f.Microseconds / 1e6),
			Fraction: uint32(f.Microseconds % 1e6),
			Captured: uint32(len(packet)),
			Original: uint32(len(packet)),
		}
		raw, _ := binary.Append(nil, binary.LittleEndian, record) // its size is fixed
		_, err := to.Write(append(raw, packet...))
		return err
	}
	return &frameSink{take: write}, binary.Write(to, binary.LittleEndian, header)
}
