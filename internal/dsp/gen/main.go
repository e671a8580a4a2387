// Command gen writes the AVX2 kernels of package dsp. Each takes lengths that
// its Go caller has already checked and rounded.
package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!purego")
	elementwise()
	copies()
	angles()
	filters()
	gaussian()
	trellis()
	butterflies()
	Generate()
}

type vector = reg.VecVirtual

func kernel(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}

func base(name string) reg.Register   { return Load(Param(name).Base(), GP64()) }
func length(name string) reg.Register { return Load(Param(name).Len(), GP64()) }

func at(pointer reg.Register, offset int) Mem { return Mem{Base: pointer, Disp: offset} }

// loop runs body while count is at least step, taking step off it each time.
func loop(label string, count reg.Register, step int, body func()) {
	CMPQ(count, U32(step))
	JL(LabelRef(label + "_done"))
	Label(label)
	body()
	SUBQ(U32(step), count)
	CMPQ(count, U32(step))
	JGE(LabelRef(label))
	Label(label + "_done")
}

func advance(bytes int, pointers ...reg.Register) {
	for _, p := range pointers {
		ADDQ(U32(bytes), p)
	}
}

func zeros(n int) (vectors []vector) {
	for range n {
		v := YMM()
		VXORPS(v, v, v)
		vectors = append(vectors, v)
	}
	return vectors
}

func load(from Op) vector {
	v := YMM()
	VMOVUPS(from, v)
	return v
}

func broadcast(param string) vector {
	v := YMM()
	VBROADCASTSS(Load(Param(param), XMM()), v)
	return v
}

// lanes declares a constant of eight words, repeating those given.
func lanes(name string, words ...uint32) Mem {
	m := GLOBL(name, RODATA|NOPTR)
	for i := range 8 {
		DATA(4*i, U32(words[i%len(words)]))
	}
	return m
}

func floats(name string, x float64) Mem { return lanes(name, math.Float32bits(float32(x))) }
