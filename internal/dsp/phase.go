package dsp

import (
	"math"
	"math/cmplx"
	"sync"
)

// A Phase is a share of a turn, in units of 2^-64, so that it wraps by itself and never drifts.
type Phase uint64

// Turns makes a Phase.
func Turns(x float64) Phase { return Phase(int64((x-math.Round(x))*(1<<63))) << 1 }

// A Circle holds coarse and fine phasors, whose products are within 3e-6 of any.
type Circle [2][1 << 11]complex64

// UnitCircle is made on first use.
var UnitCircle = sync.OnceValue(func() *Circle {
	var c Circle
	for i := range c[0] {
		c[0][i], c[1][i] = complex64(cmplx.Rect(1, 2*math.Pi*float64(i)/(1<<11))), complex64(cmplx.Rect(1, 2*math.Pi*float64(i)/(1<<22)))
	}
	return &c
})

// At is e^(2πi·p).
func (c *Circle) At(p Phase) complex64 { return Times(c[0][p>>53], c[1][p>>42&(1<<11-1)]) }

// Conjugate negates the imaginary part.
func Conjugate(z complex64) complex64 { return complex(real(z), -imag(z)) }

// Power is the squared magnitude.
func Power(z complex64) float32 { return real(z)*real(z) + imag(z)*imag(z) }

// Angle is in radians.
func Angle(z complex64) float64 { return math.Atan2(float64(imag(z)), float64(real(z))) }

// Discriminate sets dst[i] = k·arg(src[i+1]·conj(src[i])).
func Discriminate(dst []float32, src []complex64, k float32) {
	src = src[:len(dst)+1]
	if !vector {
		for i := range dst {
			dst[i] = k * float32(Angle(Times(src[i+1], Conjugate(src[i]))))
		}
		return
	}
	done := vectorised(len(dst), 8)
	if anglesAVX2(dst[:done], src, k); done < len(dst) { // the rest must round as they would in a longer batch
		var last [9]complex64
		var angles [8]float32
		copy(last[:], src[done:])
		anglesAVX2(angles[:], last[:], k)
		copy(dst[done:], angles[:])
	}
}
