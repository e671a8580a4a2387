package dsp

import "testing"

// copySizes lie on both sides of the lengths at which Copy and Stream change their method.
var copySizes = []int{512, 16 << 10, 1 << 20}

func BenchmarkCopy(b *testing.B) {
	eachValue(b, "bytes", copySizes, func(b *testing.B, n int) {
		dst := make([]byte, n)
		src := Bytes(complexInput(n / 8))
		b.SetBytes(int64(n))
		for b.Loop() {
			Copy(dst, src)
		}
	})
}

func BenchmarkStream(b *testing.B) {
	eachValue(b, "bytes", copySizes, func(b *testing.B, n int) {
		dst := make([]byte, n)
		src := Bytes(complexInput(n / 8))
		b.SetBytes(int64(n))
		for b.Loop() {
			Stream(dst, src)
		}
	})
}
