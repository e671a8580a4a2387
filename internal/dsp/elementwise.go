package dsp

import (
	"math"
	"unsafe"
)

// Kernels names the forms in use.
func Kernels() string {
	if vector {
		return "AVX2"
	}
	return "plain Go"
}

// vectorised returns how many of n items the vector form takes, width at a time.
func vectorised(n, width int) int {
	if !vector {
		return 0
	}
	return n &^ (width - 1)
}

// Floats views complex samples as their parts, real first.
func Floats(z []complex64) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(z))), 2*len(z))
}

// Bytes views samples as they are stored.
func Bytes(z []complex64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(z))), 8*len(z))
}

// Samples undoes Bytes.
func Samples(b []byte) []complex64 {
	return unsafe.Slice((*complex64)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/8)
}

// Times multiplies in single precision; Go's own operator widens to double.
func Times(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}

// Scale sets dst[i] = k·src[i].
func Scale(dst, src []float32, k float32) {
	src = src[:len(dst)]
	done := vectorised(len(dst), 8)
	if done > 0 {
		scaleAVX2(dst[:done], src, k)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = k * src[i]
	}
}

// Cascade multiplies each number by each of at least one factor in turn, rounding as a
// Scale for each would.
func Cascade(dst, src, factors []float32) {
	_, src = factors[0], src[:len(dst)]
	done := vectorised(len(dst), 8)
	if done > 0 {
		cascadeAVX2(dst[:done], src, factors)
	}
	for ; done+4 <= len(dst); done += 4 { // four at once hide a multiplication's latency
		a, b, c, d := src[done], src[done+1], src[done+2], src[done+3]
		for _, k := range factors {
			a, b, c, d = k*a, k*b, k*c, k*d
		}
		dst[done], dst[done+1], dst[done+2], dst[done+3] = a, b, c, d
	}
	for i := done; i < len(dst); i++ {
		x := src[i]
		for _, k := range factors {
			x *= k
		}
		dst[i] = x
	}
}

// Add sets dst[i] = a[i] + b[i].
func Add(dst, a, b []float32) {
	a, b = a[:len(dst)], b[:len(dst)]
	done := vectorised(len(dst), 8)
	if done > 0 {
		addAVX2(dst[:done], a, b)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = a[i] + b[i]
	}
}

// Multiply sets dst[i] = a[i]·b[i].
func Multiply(dst, a, b []complex64) {
	a, b = a[:len(dst)], b[:len(dst)]
	done := vectorised(len(dst), 4)
	if done > 0 {
		multiplyAVX2(dst[:done], a, b)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = Times(a[i], b[i])
	}
}

// Turn sets dst[i] = k·src[i].
func Turn(dst, src []complex64, k complex64) {
	src = src[:len(dst)]
	done := vectorised(len(dst), 4)
	if done > 0 {
		turnAVX2(dst[:done], src, real(k), imag(k))
	}
	for i := done; i < len(dst); i++ {
		dst[i] = Times(src[i], k)
	}
}

// Rotate sets dst[i] = src[i]·start·stepⁱ. Rounding builds up, to about 1e-5
// over a thousand samples.
func Rotate(dst, src []complex64, start, step complex64) {
	src = src[:len(dst)]
	done := vectorised(len(dst), 8)
	if done > 0 {
		two := Times(step, step)
		four := Times(two, two)
		eight := Times(four, four)
		phasors := [8]complex64{start, Times(start, step)}
		phasors[2], phasors[3] = Times(start, two), Times(phasors[1], two)
		for i := range 4 {
			phasors[4+i] = Times(phasors[i], four)
		}
		rotateAVX2(dst[:done], src, &phasors, real(eight), imag(eight))
		start = phasors[0]
	}
	for i := done; i < len(dst); i++ {
		dst[i], start = Times(src[i], start), Times(start, step)
	}
}

// Products are the four sums of products between the parts of two signals.
type Products struct{ ReRe, ImIm, ReIm, ImRe float32 }

// Plain is Σ a·b.
func (p Products) Plain() complex64 { return complex(p.ReRe-p.ImIm, p.ReIm+p.ImRe) }

// Conjugate is Σ a·conj(b).
func (p Products) Conjugate() complex64 { return complex(p.ReRe+p.ImIm, p.ImRe-p.ReIm) }

// Correlate sums products over the length of a.
func Correlate(a, b []complex64) (p Products) {
	b = b[:len(a)]
	done := vectorised(len(a), 4)
	if done > 0 {
		productsAVX2(a[:done], b, &p.ReRe)
	}
	reRe, imIm, reIm, imRe := p.ReRe, p.ImIm, p.ReIm, p.ImRe // p is not in registers
	for i := done; i < len(a); i++ {
		x, y := a[i], b[i]
		reRe, imIm, reIm, imRe = reRe+real(x)*real(y), imIm+imag(x)*imag(y), reIm+real(x)*imag(y), imRe+imag(x)*real(y)
	}
	return Products{reRe, imIm, reIm, imRe}
}

// Energy is Σ |z|².
func Energy(z []complex64) float32 { return real(Correlate(z, z).Conjugate()) }

// Split deals src out in turn to even and odd, which are as long as each other.
func Split(even, odd, src []complex64) {
	odd, src = odd[:len(even)], src[:2*len(even)]
	done := vectorised(len(even), 4)
	if done > 0 {
		splitAVX2(even[:done], odd, src)
	}
	for i := done; i < len(even); i++ {
		even[i], odd[i] = src[2*i], src[2*i+1]
	}
}

// Signs packs the sign bit of each real part, eight to a byte, first on top.
func Signs(dst []byte, src []complex64) {
	src = src[:8*len(dst)]
	if vector {
		signsAVX2(dst, src)
		return
	}
	for i := range dst {
		var b byte
		for _, z := range src[8*i:][:8] {
			b = b<<1 | byte(math.Float32bits(real(z))>>31)
		}
		dst[i] = b
	}
}
