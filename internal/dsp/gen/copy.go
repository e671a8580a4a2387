package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func copies() {
	kernel("streamAVX2", "func(dst, src []byte)")
	dst, src, n := base("dst"), base("src"), length("dst")
	loop("next", n, 64, func() {
		VMOVNTPS(load(at(src, 0)), at(dst, 0))
		VMOVNTPS(load(at(src, 32)), at(dst, 32))
		advance(64, dst, src)
	})
	SFENCE()
	finish()

	kernel("moveString", "func(dst, src []byte)")
	Load(Param("dst").Base(), reg.RDI)
	Load(Param("src").Base(), reg.RSI)
	Load(Param("dst").Len(), reg.RCX)
	Instruction(&ir.Instruction{Opcode: "REP; MOVSB", Inputs: []Op{reg.RDI, reg.RSI, reg.RCX}}) // avo has no string instructions
	RET()
}
