package block

import (
	"fmt"
	"unsafe"
)

// A Scalar is a type of number in a stream.
type Scalar int

// The scalars, named in specs BYTE, INT16, INT, REAL32 and COMPLEX.
const (
	Any Scalar = iota
	Byte
	Int16
	Int32
	Real
	Complex
)

var scalars = [...]struct {
	name  string
	bytes int
}{
	Any:     {"any", 0},
	Byte:    {"BYTE", 1},
	Int16:   {"INT16", 2},
	Int32:   {"INT", 4},
	Real:    {"REAL32", 4},
	Complex: {"COMPLEX", 8},
}

// String returns the name that specs use.
func (s Scalar) String() string { return scalars[s].name }

// An Item is what a channel carries: Length scalars.
type Item struct {
	Scalar Scalar
	Length int
}

// Bytes returns the item's size.
func (i Item) Bytes() int { return i.Length * scalars[i.Scalar].bytes }

// String returns the type as a spec would write it.
func (i Item) String() string {
	if i.Length == 1 {
		return i.Scalar.String()
	}
	return fmt.Sprintf("[%d]%s", i.Length, i.Scalar)
}

// RequireFloats returns the error for a block that does arithmetic on Any ports,
// and is given whole numbers.
func (i Item) RequireFloats() error {
	if i.Scalar != Real && i.Scalar != Complex {
		return fmt.Errorf("it works on REAL32 or COMPLEX items, not %s", i)
	}
	return nil
}

// A Window is the bytes of consecutive items; an input's starts with its history.
type Window []byte

// Int16s views INT16 items.
func (w Window) Int16s() []int16 { return view[int16](w) }

// Int32s views INT items.
func (w Window) Int32s() []int32 { return view[int32](w) }

// Reals views REAL32 items, or the parts of COMPLEX ones.
func (w Window) Reals() []float32 { return view[float32](w) }

// Complexes views COMPLEX items.
func (w Window) Complexes() []complex64 { return view[complex64](w) }

func view[T int16 | int32 | float32 | complex64](w Window) []T {
	first := (*T)(unsafe.Pointer(unsafe.SliceData(w)))
	return unsafe.Slice(first, len(w)/int(unsafe.Sizeof(*first)))
}
