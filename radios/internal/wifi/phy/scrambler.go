package phy

// A scrambler is the state of the shift register x⁷ + x⁴ + 1 (17.3.5.4). It holds
// the last seven bits of its sequence, with the newest lowest.
type scrambler uint8

const (
	scramblerBits   = 7
	scramblerStates = 1 << scramblerBits
	scramblerPeriod = scramblerStates - 1 // the sequence visits every state but 0

	allOnes scrambler = scramblerStates - 1
)

// nextBit returns the next bit of the sequence.
func (s *scrambler) nextBit() byte {
	bit := (*s>>6 ^ *s>>3) & 1
	*s = (*s<<1 | bit) & allOnes
	return byte(bit)
}

// nextByte returns the next eight bits of the sequence, with the first lowest.
func (s *scrambler) nextByte() byte {
	step := byteSteps[*s&allOnes] // the mask spares a bounds check
	*s = step.next
	return step.bits
}

// fillSequence overwrites dst with the sequence that follows s, eight bits to a byte.
func fillSequence(dst []byte, s scrambler) {
	first := dst[:min(len(dst), scramblerPeriod)]
	for i := range first {
		first[i] = s.nextByte()
	}
	// The bytes repeat with the same period as the bits do.
	for at := scramblerPeriod; at < len(dst); at += scramblerPeriod {
		copy(dst[at:], first)
	}
}

// A byteStep is the outcome of eight calls of nextBit.
type byteStep struct {
	bits byte
	next scrambler
}

// byteSteps is indexed by the state before the step.
var byteSteps = listByteSteps()

func listByteSteps() [scramblerStates]byteStep {
	var steps [scramblerStates]byteStep
	for state := range steps {
		s := scrambler(state)
		for i := range 8 {
			steps[state].bits |= s.nextBit() << i
		}
		steps[state].next = s
	}
	return steps
}
