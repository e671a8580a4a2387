package phy

import (
	"sync"

	"github.com/crx-radio/crx/internal/dsp"
)

// MaxFrame is the most bytes in a frame: all that the SIGNAL field can count.
const MaxFrame = 1<<lengthBits - 1

// The DATA field holds these bits as well as the frame and the padding.
const (
	serviceBits = 16 // zeros before the frame (17.3.5.1)
	tailBits    = 6  // zeros after it, which return the encoder to state 0 (17.3.5.2)
)

// A Mode is one of the eight rates (17.3.2.2).
type Mode struct {
	// Mbps is the rate of data, in Mb/s.
	Mbps int

	rateCode int // names the mode in the SIGNAL field; the bit sent first is the highest
	qam      dsp.QAM
	points   []complex64 // the constellation, indexed by a subcarrier's bits

	// positions[i] is the index of a symbol's ith bit in the encoder's output for that symbol.
	positions []uint16
}

// The bits that a subcarrier carries under each modulation.
const (
	bpsk  = 1
	qpsk  = 2
	qam16 = 4
	qam64 = 6
)

// Modes returns the modes in order of rate. The caller must not change them.
var Modes = sync.OnceValue(func() []*Mode {
	return []*Mode{
		newMode(6, 0b1101, bpsk, rateHalf),
		newMode(9, 0b1111, bpsk, rateThreeQuarters),
		newMode(12, 0b0101, qpsk, rateHalf),
		newMode(18, 0b0111, qpsk, rateThreeQuarters),
		newMode(24, 0b1001, qam16, rateHalf),
		newMode(36, 0b1011, qam16, rateThreeQuarters),
		newMode(48, 0b0001, qam64, rateTwoThirds),
		newMode(54, 0b0011, qam64, rateThreeQuarters),
	}
})

func newMode(mbps, rateCode, subcarrierBits int, pattern puncturing) *Mode {
	m := &Mode{
		Mbps:      mbps,
		rateCode:  rateCode,
		qam:       dsp.NewQAM(subcarrierBits),
		points:    make([]complex64, 1<<subcarrierBits),
		positions: bitPositions(subcarrierBits, pattern),
	}
	for code := range m.points {
		m.points[code] = m.qam.Point(code)
	}
	return m
}

// Samples returns the length on the air of a frame of that many bytes (17.4.3).
func (m *Mode) Samples(bytes int) int {
	symbols := firstDataSymbol + m.symbolsFor(dataFieldBits(bytes))
	return preambleLength + symbols*symbolLength
}

// dataBits returns how many bits enter the encoder for each symbol: N_DBPS.
func (m *Mode) dataBits() int { return symbolMicroseconds * m.Mbps }

// unpuncturedBits returns how many bits leave the encoder for each symbol.
func (m *Mode) unpuncturedBits() int { return 2 * m.dataBits() }

// symbolsFor returns how many symbols it takes to carry that many bits.
func (m *Mode) symbolsFor(bits int) int { return (bits + m.dataBits() - 1) / m.dataBits() }

// dataFieldBits returns the size, without padding, of the DATA field for a frame of that many bytes.
func dataFieldBits(bytes int) int { return serviceBits + 8*bytes + tailBits }
