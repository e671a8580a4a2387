package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// angles finds the turn from each sample to the next. It folds that into the first octant,
// and then to within π/8 of an axis or a diagonal, where the Taylor series of the
// arctangent is exact in single precision by its ninth term.
func angles() {
	sign, magnitude, tiny := lanes("signBit", 1<<31), lanes("magnitudeBits", 1<<31-1), floats("leastDivisor", math.SmallestNonzeroFloat32)
	bend, quarter, half, whole := floats("tanEighthPi", math.Sqrt2-1), floats("quarterPi", math.Pi/4), floats("halfPi", math.Pi/2), floats("pi", math.Pi)
	series := GLOBL("arctangentSeries", RODATA|NOPTR)
	const terms = 9
	for k := range terms {
		DATA(4*k, F32(math.Pow(-1, float64(k))/float64(2*k+1)))
	}

	kernel("anglesAVX2", "func(dst []float32, src []complex64, k float32)")
	k, dst, src, n := broadcast("k"), base("dst"), base("src"), length("dst")
	loop("next", n, 8, func() {
		apart := func(offset int) (re, im vector) {
			first, re, im := load(at(src, offset)), YMM(), YMM()
			VSHUFPS(U8(0x88), at(src, offset+32), first, re)
			VSHUFPS(U8(0xdd), at(src, offset+32), first, im)
			return re, im
		}
		oldRe, oldIm := apart(0)
		re, im := apart(8)
		x, y, width, height := YMM(), YMM(), YMM(), YMM()
		VMULPS(re, oldRe, x)
		VFMADD231PS(im, oldIm, x)
		VMULPS(im, oldRe, y)
		VFNMADD231PS(re, oldIm, y)
		VANDPS(magnitude, x, width)
		VANDPS(magnitude, y, height)
		steep, bent, low, high, t, other := YMM(), YMM(), YMM(), YMM(), YMM(), YMM()
		const less = 1
		VCMPPS(U8(less), height, width, steep)
		VBLENDVPS(steep, width, height, low)
		VBLENDVPS(steep, height, width, high)
		VMULPS(bend, high, other)
		VCMPPS(U8(less), low, other, bent)
		VANDPS(bent, high, other)
		VSUBPS(other, low, t)
		VANDPS(bent, low, other)
		VADDPS(other, high, high)
		VMAXPS(high, load(tiny), high) // in this order, it keeps a NaN
		VDIVPS(high, t, t)

		square, angle := YMM(), spread(series.Offset(4*(terms-1)))
		VMULPS(t, t, square)
		for k := terms - 2; k >= 0; k-- {
			VFMADD213PS(spread(series.Offset(4*k)), square, angle)
		}
		VANDPS(quarter, bent, other)
		VFMADD213PS(other, t, angle)
		VSUBPS(angle, load(half), other)
		VBLENDVPS(steep, other, angle, angle)
		VSUBPS(angle, load(whole), other)
		VBLENDVPS(x, other, angle, angle)
		VANDPS(sign, y, y)
		VXORPS(y, angle, angle)
		VMULPS(k, angle, angle)
		VPERMPD(U8(0xd8), angle, angle)
		VMOVUPS(angle, at(dst, 0))
		advance(32, dst)
		advance(64, src)
	})
	finish()
}
