package phy

import (
	"slices"

	"github.com/crx-radio/crx/internal/dsp"
)

// A demodulator decodes the fields of a frame on which its equaliser has been trained.
// Its methods take the same samples x as the equaliser's do.
type demodulator struct {
	equaliser equaliser
	viterbi   dsp.Viterbi

	// These are kept from frame to frame only to avoid allocation.
	soft  []int16 // the Viterbi decoder's input
	bits  []byte  // and its output
	frame []byte
}

// decodeSignal decodes the SIGNAL field, and reports whether it is valid.
func (d *demodulator) decodeSignal(x []complex64) (h header, ok bool) {
	return parseHeader(d.decodeBits(x, signalMode(), signalSymbol, signalBits))
}

// decodeData decodes the DATA field. The frame that it returns is valid until the next call.
func (d *demodulator) decodeData(x []complex64, h header) []byte {
	bits := d.decodeBits(x, h.mode, firstDataSymbol, dataFieldBits(h.bytes))
	d.frame = resize(d.frame, h.bytes)
	parseDataField(d.frame, bits)
	return d.frame
}

// decodeBits decodes a field of n bits, ending with its tail, that starts at the
// frame's symbol number first.
func (d *demodulator) decodeBits(x []complex64, m *Mode, first, n int) []byte {
	symbols := m.symbolsFor(n)
	d.soft = resize(d.soft, symbols*m.unpuncturedBits())
	clear(d.soft) // a punctured bit stays 0, which means unknown

	var bins spectrum
	for i := range symbols {
		d.equaliser.equalise(&bins, x, first+i)
		demap(d.soft[i*m.unpuncturedBits():], &bins, &d.equaliser.weights, m)
	}

	d.bits = resize(d.bits, n)
	d.viterbi.Decode(d.bits, d.soft)
	return d.bits
}

// resize returns n elements of any value, in the storage of s if they fit.
func resize[E any](s []E, n int) []E { return slices.Grow(s[:0], n)[:n] }
