package dsp

import (
	"bytes"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/crx-radio/crx/internal/testenv"
)

func TestFFTAgainstGonum(t *testing.T) {
	for _, n := range []int{4, 16, 64, 1024} {
		src, got, back, wide := make([]complex64, n), make([]complex64, n), make([]complex64, n), make([]complex128, n)
		NewGaussian(testenv.Seed(), 1).Fill(Floats(src))
		for i, z := range src {
			wide[i] = complex128(z)
		}
		NewFFT(n, false).Apply(got, src)
		NewFFT(n, true).Apply(back, got)
		for i, want := range fourier.NewCmplxFFT(n).Coefficients(nil, wide) {
			if cmplx.Abs(complex128(got[i])-want) > 1e-4 || cmplx.Abs(complex128(back[i])/complex(float64(n), 0)-wide[i]) > 1e-5 {
				t.Fatalf("%d points: bin %d is %v, not %v", n, i, got[i], want)
			}
		}
	}
}

// The code's free distance is 10, so any four errors close together are corrected.
func TestViterbiCorrects(t *testing.T) {
	defer func(was bool) { vector = was }(vector)
	random := testenv.Random()
	bits := make([]byte, 5006)
	for i := range 5000 {
		bits[i] = byte(random.IntN(2))
	}
	var soft []int16
	for _, bit := range Convolve(nil, bits) {
		soft = append(soft, (2*int16(bit)-1)*MaxSoft)
	}
	for i := range 4 * len(soft) / 200 {
		soft[i/4*200+random.IntN(20)] *= -1
	}
	for _, vector = range []bool{vector, false} {
		got := make([]byte, len(bits))
		if new(Viterbi).Decode(got, soft); !bytes.Equal(got, bits) {
			t.Errorf("with vector %v, errors remain", vector)
		}
	}
}
