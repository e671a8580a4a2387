package phy

// The layout of the SIGNAL field, in bits (17.3.4).
const (
	rateBits    = 4 // RATE comes first
	reservedBit = rateBits
	lengthStart = reservedBit + 1
	lengthBits  = 12 // LENGTH is sent lowest bit first
	parityBit   = lengthStart + lengthBits
	signalBits  = parityBit + 1 + tailBits
)

// A header is what the SIGNAL field says of a frame.
type header struct {
	mode  *Mode
	bytes int
}

// signalMode returns the mode in which every SIGNAL field is sent: the slowest.
func signalMode() *Mode { return Modes()[0] }

// bits returns the SIGNAL field, one bit to a byte.
func (h header) bits() [signalBits]byte {
	var bits [signalBits]byte
	for i := range rateBits {
		bits[i] = byte(h.mode.rateCode >> (rateBits - 1 - i) & 1)
	}
	for i := range lengthBits {
		bits[lengthStart+i] = byte(h.bytes >> i & 1)
	}
	bits[parityBit] = parity(bits[:parityBit])
	return bits
}

// parseHeader reads a SIGNAL field, and reports whether it is valid. One parity
// bit is a weak check, so it refuses every value that no transmitter should send.
func parseHeader(bits []byte) (h header, ok bool) {
	if bits[parityBit] != parity(bits[:parityBit]) || bits[reservedBit] != 0 {
		return header{}, false
	}
	rateCode := 0
	for _, bit := range bits[:rateBits] {
		rateCode = rateCode<<1 | int(bit)
	}
	bytes := 0
	for i := range lengthBits {
		bytes |= int(bits[lengthStart+i]) << i
	}
	if bytes == 0 {
		return header{}, false
	}
	for _, m := range Modes() {
		if m.rateCode == rateCode {
			return header{mode: m, bytes: bytes}, true
		}
	}
	return header{}, false
}

// parity returns the bit that makes the number of ones even.
func parity(bits []byte) byte {
	var sum byte
	for _, bit := range bits {
		sum ^= bit
	}
	return sum
}
