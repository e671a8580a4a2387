package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Both filters add each output's terms in the same order, fused, in their wide
// loops and their tails. So an output does not depend on how input is batched.
func filters() {
	fir()
	interpolate()
	halve()
	decimate()
}

// overTaps runs body for each tap, with pointers to it and to its first sample.
func overTaps(label string, src reg.Register, tapBytes int, stride Op, body func(tap, sample reg.Register)) {
	tap, left, sample := base("taps"), length("taps"), GP64()
	MOVQ(src, sample)
	Label(label)
	body(tap, sample)
	ADDQ(U32(tapBytes), tap)
	ADDQ(stride, sample)
	DECQ(left)
	JNZ(LabelRef(label))
}

func spread(from Mem) vector {
	v := YMM()
	VBROADCASTSS(from, v)
	return v
}

func fir() {
	kernel("firAVX2", "func(dst, src, taps []float32, step int)")
	dst, src, n, stride := base("dst"), base("src"), length("dst"), Load(Param("step"), GP64())
	SHLQ(U8(2), stride)
	pass := func(label string, vectors int) {
		loop(label, n, 8*vectors, func() {
			sums := zeros(vectors)
			overTaps(label+"_tap", src, 4, stride, func(tap, sample reg.Register) {
				h := spread(at(tap, 0))
				for i, sum := range sums {
					VFMADD231PS(at(sample, 32*i), h, sum)
				}
			})
			for i, sum := range sums {
				VMOVUPS(sum, at(dst, 32*i))
			}
			advance(32*vectors, dst, src)
		})
	}
	pass("wide", 8)
	pass("narrow", 1)
	loop("single", n, 1, func() {
		sum := zeros(1)[0].AsX()
		overTaps("single_tap", src, 4, stride, func(tap, sample reg.Register) {
			VFMADD231SS(at(sample, 0), spread(at(tap, 0)).AsX(), sum)
		})
		VMOVSS(sum, at(dst, 0))
		advance(4, dst, src)
	})
	finish()
}

func interpolate() {
	kernel("doubleAVX2", "func(dst, src []complex64, taps [][2]float32)")
	dst, src, n := base("dst"), base("src"), length("dst")
	const vectors = 4
	loop("wide", n, 8*vectors, func() {
		even, odd := zeros(vectors), zeros(vectors)
		overTaps("wide_tap", src, 8, U32(8), func(tap, sample reg.Register) {
			first, second := spread(at(tap, 0)), spread(at(tap, 4))
			for i := range vectors {
				x := load(at(sample, 32*i))
				VFMADD231PS(x, first, even[i])
				VFMADD231PS(x, second, odd[i])
			}
		})
		for i := range vectors {
			low, high := YMM(), YMM()
			VUNPCKLPD(odd[i], even[i], low)
			VUNPCKHPD(odd[i], even[i], high)
			VPERM2F128(U8(0x20), high, low, even[i])
			VPERM2F128(U8(0x31), high, low, odd[i])
			VMOVUPS(even[i], at(dst, 64*i))
			VMOVUPS(odd[i], at(dst, 64*i+32))
		}
		advance(64*vectors, dst)
		advance(32*vectors, src)
	})
	loop("single", n, 2, func() {
		sum := zeros(1)[0].AsX()
		overTaps("single_tap", src, 8, U32(8), func(tap, sample reg.Register) {
			x, h := XMM(), XMM()
			VMOVDDUP(at(sample, 0), x)
			VMOVDDUP(at(tap, 0), h)
			VUNPCKLPS(h, h, h)
			VFMADD231PS(x, h, sum)
		})
		VMOVUPS(sum, at(dst, 0))
		advance(16, dst)
		advance(8, src)
	})
	finish()
}

// halve multiplies two samples by two taps at a time, which leaves each output in
// two halves to be added at the end.
func halve() {
	kernel("halveAVX2", "func(dst, src []complex64, taps [][2]complex64)")
	dst, src, n := base("dst"), base("src"), length("dst")
	const vectors = 8
	loop("wide", n, 2*vectors, func() {
		sums := zeros(vectors)
		overTaps("wide_tap", src, 16, U32(16), func(tap, sample reg.Register) {
			h := YMM()
			VBROADCASTF128(at(tap, 0), h)
			for i, sum := range sums {
				VFMADD231PS(at(sample, 32*i), h, sum)
			}
		})
		for i := 0; i < vectors; i += 2 {
			low, high := YMM(), YMM()
			VUNPCKLPD(sums[i+1], sums[i], low)
			VUNPCKHPD(sums[i+1], sums[i], high)
			VADDPS(high, low, low)
			VPERMPD(U8(0xd8), low, low)
			VMOVUPS(low, at(dst, 16*i))
		}
		advance(16*vectors, dst)
		advance(32*vectors, src)
	})
	loop("single", n, 1, func() {
		sum, high := zeros(1)[0].AsX(), XMM()
		overTaps("single_tap", src, 16, U32(16), func(tap, sample reg.Register) {
			h := XMM()
			VMOVUPS(at(tap, 0), h)
			VFMADD231PS(at(sample, 0), h, sum)
		})
		VMOVHLPS(sum, sum, high)
		VADDPS(high, sum, sum)
		VMOVLPS(sum, at(dst, 0))
		advance(8, dst)
		advance(16, src)
	})
	finish()
}

// decimate folds each output's samples about their middle, so that a tap and its
// conjugate take one multiplication. The taps come four at a time, as a vector of their
// real parts and one of their imaginary parts, each doubled.
func decimate() {
	kernel("decimateAVX2", "func(dst, src []complex64, taps [][2][8]float32, factor, span int)")
	dst, src, n, stride, span, triple := base("dst"), base("src"), length("dst"), Load(Param("factor"), GP64()), Load(Param("span"), GP64()), GP64()
	SHLQ(U8(3), stride)
	LEAQ(Mem{Base: stride, Index: stride, Scale: 2}, triple)
	forOutput := func(i int, p reg.Register) Mem {
		return []Mem{at(p, 0), {Base: p, Index: stride, Scale: 1}, {Base: p, Index: stride, Scale: 2}, {Base: p, Index: triple, Scale: 1}}[i]
	}
	pass := func(label string, outputs int) {
		loop(label, n, outputs, func() {
			straight, crossed, newest := zeros(outputs), zeros(outputs), GP64()
			LEAQ(Mem{Base: src, Index: span, Scale: 8, Disp: -32}, newest)
			overTaps(label+"_tap", src, 64, U32(32), func(tap, oldest reg.Register) {
				re, im := load(at(tap, 0)), load(at(tap, 32))
				for i := range outputs {
					x, y, sum := load(forOutput(i, oldest)), YMM(), YMM()
					VPERMPD(U8(0x1b), forOutput(i, newest), y)
					VADDPS(y, x, sum)
					VSUBPS(y, x, x)
					VFMADD231PS(sum, re, straight[i])
					VFMADD231PS(x, im, crossed[i])
				}
				SUBQ(U32(32), newest)
			})
			for i, sum := range straight {
				VADDSUBPS(swapped(crossed[i]), sum, sum)
				VMOVLPS(gather(sum), at(dst, 8*i))
				ADDQ(stride, src)
			}
			advance(8*outputs, dst)
		})
	}
	pass("wide", 4)
	pass("single", 1)
	finish()
}
