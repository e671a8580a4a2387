package dsp

import (
	"bytes"
	"testing"
)

// fieldBits are the sizes of 802.11's SIGNAL field, and of a short and a full frame.
var fieldBits = []int{24, 800, 12000}

// bitInput returns n random bits, of which the last six are the zeros that Decode expects.
func bitInput(n int) []byte {
	random := fixedRandom()
	bits := make([]byte, n)
	for i := range n - 6 {
		bits[i] = byte(random.IntN(2))
	}
	return bits
}

// reportBits reports the speed of a benchmark that handles n uncoded bits in each iteration.
func reportBits(b *testing.B, n int) {
	b.ReportMetric(float64(n)*float64(b.N)/b.Elapsed().Seconds()/1e6, "Mb/s")
}

func BenchmarkConvolve(b *testing.B) {
	eachValue(b, "bits", fieldBits, func(b *testing.B, n int) {
		dst := make([]byte, 0, 2*n)
		src := bitInput(n)
		for b.Loop() {
			Convolve(dst, src)
		}
		reportBits(b, n)
	})
}

func BenchmarkViterbi(b *testing.B) {
	eachValue(b, "bits", fieldBits, func(b *testing.B, n int) {
		want := bitInput(n)
		var soft []int16
		for _, bit := range Convolve(nil, want) {
			soft = append(soft, (2*int16(bit)-1)*MaxSoft)
		}
		var viterbi Viterbi
		dst := make([]byte, n)
		for b.Loop() {
			viterbi.Decode(dst, soft)
		}
		reportBits(b, n)
		if !bytes.Equal(dst, want) {
			b.Error("the bits were decoded wrongly")
		}
	})
}
