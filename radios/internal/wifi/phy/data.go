package phy

import "encoding/binary"

// appendDataField appends a frame's DATA field (17.3.5) to dst, one bit to a
// byte: scrambled from the state s, and padded to a whole number of symbols.
func appendDataField(dst, frame []byte, m *Mode, s scrambler) []byte {
	symbols := m.symbolsFor(dataFieldBits(len(frame)))
	end := len(dst) + symbols*m.dataBits()

	// SERVICE, the tail and the padding are zeros, which scramble to the sequence itself.
	for range serviceBits / 8 {
		dst = appendBits(dst, s.nextByte())
	}
	for _, b := range frame {
		dst = appendBits(dst, b^s.nextByte())
	}
	tailStart := len(dst)
	for len(dst) < end {
		dst = appendBits(dst, s.nextByte())
	}

	// The tail must reach the encoder as zeros (17.3.5.2).
	clear(dst[tailStart : tailStart+tailBits])
	return dst[:end]
}

// parseDataField fills frame from the scrambled bits of a DATA field.
func parseDataField(frame, bits []byte) {
	// SERVICE starts with zeros, so its first bits are the scrambler's state (17.3.5.1).
	var s scrambler
	for _, bit := range bits[:scramblerBits] {
		s = s<<1 | scrambler(bit)
	}
	for range serviceBits - scramblerBits {
		s.nextBit()
	}

	fillSequence(frame, s)
	for i := range frame {
		frame[i] ^= packBits(bits[serviceBits+8*i:])
	}
}

// appendBits appends the bits of b to dst, lowest first.
func appendBits(dst []byte, b byte) []byte {
	return append(dst, b&1, b>>1&1, b>>2&1, b>>3&1, b>>4&1, b>>5&1, b>>6&1, b>>7)
}

// packBits makes a byte of the first eight bits, undoing appendBits.
func packBits(bits []byte) byte {
	// Multiplying by this moves bit 8i of a word to bit 56+i, for each i, with no carries.
	const gather = 0x0102040810204080
	return byte(binary.LittleEndian.Uint64(bits) * gather >> 56)
}
