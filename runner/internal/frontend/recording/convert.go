package recording

import (
	"encoding/binary"
	"math"
)

// Decode fills dst from src, in which a sample starts every stride bytes. A real
// sample is given a Q of 0.
func (d Datatype) Decode(dst []complex64, src []byte, stride int) {
	// The two datatypes that most radios record in have quicker loops of their own.
	switch d {
	case Datatype{complex: true, kind: signed, size: 2}:
		decodeCI16(dst, src, stride)
	case Datatype{complex: true, kind: unsigned, size: 1}:
		decodeCU8(dst, src, stride)
	default:
		d.decodeAny(dst, src, stride)
	}
}

// decodeCI16 is Decode for ci16_le.
func decodeCI16(dst []complex64, src []byte, stride int) {
	const fullScale = 1 << 15
	for i := range dst {
		pair := binary.LittleEndian.Uint32(src[i*stride:])
		re := float32(int16(pair)) / fullScale
		im := float32(int16(pair>>16)) / fullScale
		dst[i] = complex(re, im)
	}
}

// decodeCU8 is Decode for cu8.
func decodeCU8(dst []complex64, src []byte, stride int) {
	const (
		fullScale = 1 << 7
		zero      = fullScale - 0.5 // between two codes, as in decodeNumber
	)
	for i := range dst {
		re := (float32(src[i*stride]) - zero) / fullScale
		im := (float32(src[i*stride+1]) - zero) / fullScale
		dst[i] = complex(re, im)
	}
}

// decodeAny is Decode for any datatype.
func (d Datatype) decodeAny(dst []complex64, src []byte, stride int) {
	for i := range dst {
		var im float32
		if d.complex {
			im = d.decodeNumber(src[i*stride+d.size:])
		}
		re := d.decodeNumber(src[i*stride:])
		dst[i] = complex(re, im)
	}
}

// decodeNumber returns the number that is stored at the start of src.
func (d Datatype) decodeNumber(src []byte) float32 {
	var bits uint64
	for i, b := range src[:d.size] {
		bits |= uint64(b) << d.shiftOfByte(i)
	}
	switch {
	case d.kind == signed:
		unused := 64 - 8*d.size
		extended := int64(bits<<unused) >> unused // copies the sign into the unused bits
		return float32(float64(extended) / d.fullScale())
	case d.kind == unsigned:
		// Zero lies between the two middle codes, as an RTL-SDR's does.
		return float32((float64(bits)+0.5)/d.fullScale() - 1)
	case d.size == 4:
		return math.Float32frombits(uint32(bits))
	default:
		return float32(math.Float64frombits(bits))
	}
}

// encode appends the stored form of src to dst. It also counts the numbers that
// were beyond full scale, which an integer datatype clips.
func (d Datatype) encode(dst []byte, src []complex64) (_ []byte, clipped int64) {
	fullScale := d.fullScale()
	numbers := d.numbers()
	for _, sample := range src {
		parts := [2]float32{real(sample), imag(sample)}
		for _, x := range parts[:numbers] {
			if d.kind != floating && (x > 1 || x < -1) {
				clipped++
			}
			var bits uint64
			switch {
			case d.kind == signed:
				bits = quantiseSigned(x, fullScale)
			case d.kind == unsigned:
				bits = quantiseUnsigned(x, fullScale)
			case d.size == 4:
				bits = uint64(math.Float32bits(x))
			default:
				bits = math.Float64bits(float64(x))
			}
			for i := range d.size {
				dst = append(dst, byte(bits>>d.shiftOfByte(i)))
			}
		}
	}
	return dst, clipped
}

// quantiseSigned returns the code nearest to x, in two's complement.
func quantiseSigned(x float32, fullScale float64) uint64 {
	code := math.Round(float64(x) * fullScale)
	return uint64(int64(min(max(code, -fullScale), fullScale-1)))
}

// quantiseUnsigned returns the code nearest to x. Each code stands for the middle
// of its step, so the nearest is found by rounding down.
func quantiseUnsigned(x float32, fullScale float64) uint64 {
	code := math.Floor((float64(x) + 1) * fullScale)
	return uint64(min(max(code, 0), 2*fullScale-1))
}

// shiftOfByte returns the place in a number, in bits, of its i'th stored byte.
func (d Datatype) shiftOfByte(i int) int {
	if d.bigEndian {
		i = d.size - 1 - i
	}
	return 8 * i
}
