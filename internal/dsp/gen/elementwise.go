package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func elementwise() {
	kernel("scaleAVX2", "func(dst, src []float32, k float32)")
	k, src := broadcast("k"), base("src")
	stream(8, []reg.Register{src}, func(offset int) vector {
		v := YMM()
		VMULPS(at(src, offset), k, v)
		return v
	})

	kernel("addAVX2", "func(dst, a, b []float32)")
	a, b := base("a"), base("b")
	stream(8, []reg.Register{a, b}, func(offset int) vector {
		v := load(at(a, offset))
		VADDPS(at(b, offset), v, v)
		return v
	})

	kernel("multiplyAVX2", "func(dst, a, b []complex64)")
	a, b = base("a"), base("b")
	stream(4, []reg.Register{a, b}, func(offset int) vector {
		re, im := parts(at(b, offset))
		return times(load(at(a, offset)), re, im)
	})

	kernel("turnAVX2", "func(dst, src []complex64, re, im float32)")
	re, im, src := broadcast("re"), broadcast("im"), base("src")
	stream(4, []reg.Register{src}, func(offset int) vector { return times(load(at(src, offset)), re, im) })

	cascade()
	rotate()
	products()
	split()
	signs()
}

// stream fills dst, whose vectors hold width items, from the given sources.
func stream(width int, sources []reg.Register, compute func(offset int) vector) {
	dst, n := base("dst"), length("dst")
	for _, pass := range []struct {
		label   string
		vectors int
	}{{"wide", 8}, {"narrow", 1}} {
		loop(pass.label, n, pass.vectors*width, func() {
			var results []vector
			for i := range pass.vectors {
				results = append(results, compute(32*i))
			}
			for i, v := range results {
				VMOVUPS(v, at(dst, 32*i))
			}
			advance(32*pass.vectors, append(sources, dst)...)
		})
	}
	finish()
}

// cascade keeps its numbers in registers from the first factor to the last.
func cascade() {
	kernel("cascadeAVX2", "func(dst, src, taps []float32)")
	dst, src, n := base("dst"), base("src"), length("dst")
	pass := func(label string, vectors int) {
		loop(label, n, 8*vectors, func() {
			var products []vector
			for i := range vectors {
				products = append(products, load(at(src, 32*i)))
			}
			overTaps(label+"_factor", src, 4, U32(0), func(factor, _ reg.Register) {
				k := spread(at(factor, 0))
				for _, p := range products {
					VMULPS(k, p, p)
				}
			})
			for i, p := range products {
				VMOVUPS(p, at(dst, 32*i))
			}
			advance(32*vectors, dst, src)
		})
	}
	pass("wide", 14)
	pass("narrow", 1)
	finish()
}

// parts spreads each complex number's real part, and its imaginary part, over
// both its lanes.
func parts(z Op) (re, im vector) {
	re, im = YMM(), YMM()
	VMOVSLDUP(z, re)
	VMOVSHDUP(z, im)
	return re, im
}

func swapped(z Op) vector {
	v := YMM()
	VPERMILPS(U8(0xb1), z, v)
	return v
}

func times(z, re, im vector) vector {
	v := swapped(z)
	VMULPS(im, v, v)
	VFMADDSUB231PS(z, re, v)
	return v
}

func rotate() {
	kernel("rotateAVX2", "func(dst, src []complex64, phasors *[8]complex64, re, im float32)")
	dst, src, n, table := base("dst"), base("src"), length("dst"), Load(Param("phasors"), GP64())
	re, im := broadcast("re"), broadcast("im")
	phasors := []vector{load(at(table, 0)), load(at(table, 32))}
	loop("next", n, 8, func() {
		for i, p := range phasors {
			x, y := parts(at(src, 32*i))
			VMOVUPS(times(p, x, y), at(dst, 32*i))
			VMOVAPS(times(p, re, im), p)
		}
		advance(64, dst, src)
	})
	VMOVUPS(phasors[0], at(table, 0))
	finish()
}

func products() {
	kernel("productsAVX2", "func(a, b []complex64, sums *float32)")
	a, b, n, out := base("a"), base("b"), length("a"), Load(Param("sums"), GP64())
	straight, crossed := zeros(4), zeros(4)
	pass := func(label string, vectors int) {
		loop(label, n, 4*vectors, func() {
			for i := range vectors {
				x, y := load(at(a, 32*i)), load(at(b, 32*i))
				VFMADD231PS(x, y, straight[i])
				VFMADD231PS(x, swapped(y), crossed[i])
			}
			advance(32*vectors, a, b)
		})
	}
	pass("wide", 4)
	pass("narrow", 1)
	for i, sums := range [][]vector{straight, crossed} {
		VMOVLPS(fold(sums), at(out, 8*i))
	}
	finish()
}

// fold adds up four vectors of complex numbers, into the first of the result.
func fold(sums []vector) reg.Register {
	VADDPS(sums[1], sums[0], sums[0])
	VADDPS(sums[3], sums[2], sums[2])
	VADDPS(sums[2], sums[0], sums[0])
	return gather(sums[0])
}

// gather adds up the complex numbers of a vector, likewise.
func gather(v vector) reg.Register {
	total, high := XMM(), XMM()
	VEXTRACTF128(U8(1), v, total)
	VADDPS(v.AsX(), total, total)
	VMOVHLPS(total, total, high)
	VADDPS(high, total, total)
	return total
}

func split() {
	kernel("splitAVX2", "func(even, odd, src []complex64)")
	even, odd, src, n := base("even"), base("odd"), base("src"), length("even")
	loop("next", n, 4, func() {
		a, b, low, high := load(at(src, 0)), load(at(src, 32)), YMM(), YMM()
		VUNPCKLPD(b, a, low)
		VUNPCKHPD(b, a, high)
		VPERMPD(U8(0xd8), low, low)
		VPERMPD(U8(0xd8), high, high)
		VMOVUPS(low, at(even, 0))
		VMOVUPS(high, at(odd, 0))
		advance(32, even, odd)
		advance(64, src)
	})
	finish()
}

func signs() {
	// The shuffle leaves symbols 0 1 4 5 2 3 6 7; the first must reach the top bit.
	order := lanes("signOrder", 7, 6, 3, 2, 5, 4, 1, 0)
	kernel("signsAVX2", "func(dst []byte, src []complex64)")
	dst, src, n, permutation := base("dst"), base("src"), length("dst"), load(order)
	loop("next", n, 1, func() {
		v, mask := load(at(src, 0)), GP32()
		VSHUFPS(U8(0x88), at(src, 32), v, v)
		VPERMPS(v, permutation, v)
		VMOVMSKPS(v, mask)
		MOVB(mask.As8(), at(dst, 0))
		advance(1, dst)
		advance(64, src)
	})
	finish()
}

// butterflies does one stage of a transform: each group is twice as long as twiddles.
func butterflies() {
	kernel("butterfliesAVX2", "func(x, twiddles []complex64)")
	low, n, twiddles, half, high, w, left := base("x"), length("x"), base("twiddles"), length("twiddles"), GP64(), GP64(), GP64()
	Label("group")
	LEAQ(Mem{Base: low, Index: half, Scale: 8}, high)
	MOVQ(twiddles, w)
	MOVQ(half, left)
	loop("pair", left, 4, func() {
		re, im := parts(at(w, 0))
		a, b, sum := load(at(low, 0)), times(load(at(high, 0)), re, im), YMM()
		VADDPS(b, a, sum)
		VSUBPS(b, a, a)
		VMOVUPS(sum, at(low, 0))
		VMOVUPS(a, at(high, 0))
		advance(32, low, high, w)
	})
	MOVQ(high, low)
	SUBQ(half, n)
	SUBQ(half, n)
	JG(LabelRef("group"))
	finish()
}
