package frontend

import "encoding/binary"

// A radiotap header is a version, a pad, a little-endian length, and words whose bits say which
// fields follow.
const (
	radiotapFixedBytes = 8 // with the first such word

	// The bits of the first three fields.
	hasTimestamp = 1 << 0
	hasFlags     = 1 << 1
	hasRate      = 1 << 2
	// anotherWord, in the last byte of a word, says that one more follows.
	anotherWord = 0x80

	timestampBytes = 8 // and its alignment
	flagFCS        = 0x10
)

// stripRadiotap returns the frame after the header, or nil if the header does not fit.
func stripRadiotap(packet []byte) (frame []byte, hasFCS bool) {
	if len(packet) < radiotapFixedBytes {
		return nil, false
	}
	length := int(binary.LittleEndian.Uint16(packet[2:]))
	if length > len(packet) {
		return nil, false
	}
	present := packet[4]
	flagsAt := radiotapFixedBytes
	for flagsAt < length && packet[flagsAt-1]&anotherWord != 0 {
		flagsAt += 4
	}
	if present&hasTimestamp != 0 {
		aligned := (flagsAt + timestampBytes - 1) &^ (timestampBytes - 1)
		flagsAt = aligned + timestampBytes
	}
	hasFCS = present&hasFlags != 0 && flagsAt < length && packet[flagsAt]&flagFCS != 0
	return packet[length:], hasFCS
}

// radiotapHeader returns that of a frame which ends with its FCS. Its rate is in units of 500 kb/s.
func radiotapHeader(mbps uint8) []byte {
	const length = radiotapFixedBytes + 2
	return []byte{0, 0, length, 0, hasFlags | hasRate, 0, 0, 0, flagFCS, 2 * mbps}
}
