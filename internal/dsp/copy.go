package dsp

import "unsafe"

// Copy is copy, for slices that do not overlap. A long one uses the processor's string move,
// which writes whole cache lines without reading them first.
func Copy(dst, src []byte) int {
	n := min(len(dst), len(src))
	if !vector || !quickStrings || n < 4<<10 {
		return copy(dst, src)
	}
	moveString(dst[:n], src)
	return n
}

// Stream copies src for another core to read. A long copy goes round the caches.
func Stream(dst, src []byte) {
	const line = 64
	dst = dst[:len(src)]
	if vector && len(src) >= 1024 {
		head := copy(dst[:-uintptr(unsafe.Pointer(&dst[0]))%line], src)
		end := head + (len(src)-head)&^(line-1)
		streamAVX2(dst[head:end], src[head:])
		dst, src = dst[end:], src[end:]
	}
	copy(dst, src)
}
