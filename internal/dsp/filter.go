package dsp

import "unsafe"

// FIR sets dst[i] = Σ taps[k]·src[i+k·step]: the taps are in the order of the
// samples, oldest first. A step of 2 filters complex samples with real taps.
func FIR(dst, src, taps []float32, step int) {
	if len(dst) == 0 {
		return
	}
	_, src = taps[0], src[:len(dst)+(len(taps)-1)*step]
	if vector {
		firAVX2(dst, src, taps, step)
		return
	}
	for ; len(dst) >= 4; dst, src = dst[4:], src[4:] { // four at once hide an addition's latency
		var a, b, c, d float32
		for k, h := range taps {
			x := (*[4]float32)(src[k*step:])
			a, b, c, d = a+h*x[0], b+h*x[1], c+h*x[2], d+h*x[3]
		}
		dst[0], dst[1], dst[2], dst[3] = a, b, c, d
	}
	for i := range dst {
		var sum float32
		for k, h := range taps {
			sum += h * src[i+k*step]
		}
		dst[i] = sum
	}
}

// Dot is Σ taps[k]·src[k]. It pairs the numbers off, to use the complex kernel.
func Dot(taps, src []float32) float32 {
	pairs := func(x []float32) []complex64 {
		return unsafe.Slice((*complex64)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/2)
	}
	p, last := Correlate(pairs(taps), pairs(src[:len(taps)])), len(taps)-1
	if last%2 == 0 {
		p.ReRe += taps[last] * src[last]
	}
	return p.ReRe + p.ImIm
}

// A Decimator filters a complex signal with real taps, and computes only the
// outputs that it keeps.
type Decimator struct {
	factor int
	taps   []complex64 // each in both parts
}

// NewDecimator takes the taps in the order of the samples, oldest first.
func NewDecimator(factor int, taps []float32) Decimator {
	d := Decimator{factor, make([]complex64, len(taps))}
	for k, h := range taps {
		d.taps[k] = complex(h, h)
	}
	return d
}

// Apply sets dst[i] = Σ taps[k]·src[i·factor+k].
func (d Decimator) Apply(dst, src []complex64) {
	if len(dst) == 0 {
		return
	}
	src = src[:(len(dst)-1)*d.factor+len(d.taps)]
	if vector && d.factor == 2 && len(d.taps)%2 == 0 {
		halveAVX2(dst, src, unsafe.Slice((*[2]complex64)(d.taps), len(d.taps)/2))
		return
	}
	for i := range dst {
		p := Correlate(d.taps, src[i*d.factor:])
		dst[i] = complex(p.ReRe, p.ImIm)
	}
}

// A Tuner is a Decimator with complex taps, each the conjugate of its mirror image.
type Tuner struct {
	factor int
	taps   []complex64
	spread [][2][8]float32 // of the first half: each four's real parts and imaginary parts, doubled
}

// NewTuner takes the taps in the order of the samples, oldest first.
func NewTuner(factor int, taps []complex64) Tuner {
	t := Tuner{factor, taps, make([][2][8]float32, len(taps)/8)}
	for i := range 8 * len(t.spread) {
		t.spread[i/8][0][i%8], t.spread[i/8][1][i%8] = real(taps[i/2]), imag(taps[i/2])
	}
	return t
}

// Apply sets dst[i] = Σ taps[k]·src[i·factor+k].
func (t Tuner) Apply(dst, src []complex64) {
	if len(dst) == 0 {
		return
	}
	src = src[:(len(dst)-1)*t.factor+len(t.taps)]
	outer := vectorised(len(t.taps), 8) / 2
	if outer > 0 {
		decimateAVX2(dst, src, t.spread, t.factor, len(t.taps))
	} else {
		clear(dst)
	}
	for i, middle := 0, t.taps[outer:len(t.taps)-outer]; len(middle) > 0 && i < len(dst); i++ {
		dst[i] += Correlate(middle, src[i*t.factor+outer:]).Plain()
	}
}

// An Interpolator raises a complex signal's rate by a whole factor, computing
// no product with an inserted zero.
type Interpolator struct {
	phases  [][]float32
	pairs   [][2]float32 // the phases side by side, for a factor of 2
	scratch []complex64
}

// NewInterpolator takes the filter's impulse response at the output rate.
func NewInterpolator(factor int, response []float64) *Interpolator {
	length := (len(response) + factor - 1) / factor
	p := &Interpolator{phases: make([][]float32, factor)}
	for phase := range p.phases {
		p.phases[phase] = make([]float32, length)
	}
	for i, h := range response {
		p.phases[i%factor][length-1-i/factor] = float32(h)
	}
	if factor != 2 || !vector {
		p.scratch = make([]complex64, 256)
		return p
	}
	for k := range length {
		p.pairs = append(p.pairs, [2]float32{p.phases[0][k], p.phases[1][k]})
	}
	return p
}

// Apply fills dst. Src starts with the samples before the new ones: one fewer
// than the taps of a phase.
func (p *Interpolator) Apply(dst, src []complex64) {
	factor := len(p.phases)
	count := len(dst) / factor
	src = src[:count+len(p.phases[0])-1]
	if p.pairs != nil {
		doubleAVX2(dst[:2*count], src, p.pairs)
		return
	}
	for start := 0; start < count; start += len(p.scratch) {
		part := p.scratch[:min(len(p.scratch), count-start)]
		for phase, taps := range p.phases {
			FIR(Floats(part), Floats(src[start:]), taps, 2)
			for i, z := range part {
				dst[(start+i)*factor+phase] = z
			}
		}
	}
}
