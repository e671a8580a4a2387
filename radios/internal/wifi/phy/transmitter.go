package phy

import "github.com/crx-radio/crx/internal/dsp"

// firstSeed is the scrambler's state in the standard's worked example, so that
// the first frame can be compared with Annex G.
const firstSeed scrambler = 0b1011101

// A Transmitter modulates frames, at the level of the standard's Annex G: a mean
// power of 52/64², or about -19 dB.
type Transmitter struct {
	inverse *dsp.FFT
	short   waveform  // the short training symbol
	long    waveform  // the long training symbol
	seed    scrambler // for the next frame
	overlap complex64 // half of the sample with which the last symbol would have continued

	// These are kept from frame to frame only to avoid allocation.
	bits  []byte // the encoder's input
	coded []byte // and its output
}

// NewTransmitter returns a Transmitter that scrambles its first frame as Annex G does.
func NewTransmitter() *Transmitter {
	t := &Transmitter{
		inverse: dsp.NewFFT(fftSize, true),
		seed:    firstSeed,
	}
	t.short.synthesise(t.inverse, shortTraining())
	t.long.synthesise(t.inverse, longTraining())
	return t
}

// Append modulates a frame of 1 to MaxFrame bytes, which must already end with its
// FCS. It appends m.Samples(len(frame)) samples to dst, and one more in which the
// signal fades.
func (t *Transmitter) Append(dst []complex64, frame []byte, m *Mode) []complex64 {
	t.overlap = 0
	dst = t.appendPeriodic(dst, &t.short, 0, shortLength)
	dst = t.appendPeriodic(dst, &t.long, fftSize-longGuardLength, longLength)

	signal := header{mode: m, bytes: len(frame)}.bits()
	dst = t.appendSymbols(dst, signal[:], signalMode(), signalSymbol)

	t.bits = appendDataField(t.bits[:0], frame, m, t.seed)
	dst = t.appendSymbols(dst, t.bits, m, firstDataSymbol)

	// Use each seed in turn but 0, which would not scramble.
	t.seed = t.seed%scramblerPeriod + 1
	return append(dst, t.overlap)
}

// appendSymbols encodes and modulates a field whose bits fill whole symbols,
// starting with the frame's symbol number first.
func (t *Transmitter) appendSymbols(dst []complex64, bits []byte, m *Mode, first int) []complex64 {
	t.coded = dsp.Convolve(t.coded[:0], bits)
	var bins spectrum
	var wave waveform
	for i := range m.symbolsFor(len(bits)) {
		mapData(&bins, t.coded[i*m.unpuncturedBits():], m)
		mapPilots(&bins, pilotPolarity(first+i))
		wave.synthesise(t.inverse, &bins)
		dst = t.appendPeriodic(dst, &wave, fftSize-guardLength, symbolLength)
	}
	return dst
}

// appendPeriodic appends n samples of a repeating waveform, from its sample number
// from. It averages the first with the continuation of the symbol before, which is
// the window that 17.3.2.5 suggests for narrowing the spectrum.
func (t *Transmitter) appendPeriodic(dst []complex64, wave *waveform, from, n int) []complex64 {
	const wrap = fftSize - 1
	dst = append(dst, wave[from]/2+t.overlap)
	for i := 1; i < n; i++ {
		dst = append(dst, wave[(from+i)&wrap])
	}
	t.overlap = wave[(from+n)&wrap] / 2
	return dst
}
