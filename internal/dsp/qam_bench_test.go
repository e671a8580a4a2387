package dsp

import "testing"

// qamBits are the bits in a symbol of BPSK, QPSK, 16-QAM and 64-QAM.
var qamBits = []int{1, 2, 4, 6}

// codeInput returns a batch of random codes of that many bits.
func codeInput(bits int) []int {
	random := fixedRandom()
	codes := make([]int, batch)
	for i := range codes {
		codes[i] = random.IntN(1 << bits)
	}
	return codes
}

func BenchmarkUngray(b *testing.B) {
	dst := make([]int, batch)
	src := codeInput(3) // one axis of 64-QAM
	for b.Loop() {
		for i, code := range src {
			dst[i] = Ungray(code)
		}
	}
	reportSamples(b, batch)
}

func BenchmarkQAMPoint(b *testing.B) {
	eachValue(b, "bits", qamBits, func(b *testing.B, bits int) {
		qam := NewQAM(bits)
		dst := make([]complex64, batch)
		src := codeInput(bits)
		for b.Loop() {
			for i, code := range src {
				dst[i] = qam.Point(code)
			}
		}
		reportSamples(b, batch)
	})
}

func BenchmarkQAMNearest(b *testing.B) {
	eachValue(b, "bits", qamBits, func(b *testing.B, bits int) {
		qam := NewQAM(bits)
		dst := make([]int, batch)
		src := complexInput(batch)
		for b.Loop() {
			for i, z := range src {
				dst[i] = qam.Nearest(z)
			}
		}
		reportSamples(b, batch)
	})
}
