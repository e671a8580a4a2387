package radios

import (
	"fmt"
	"unsafe"

	"github.com/crx-radio/crx/internal/traits"
)

// A Block is an entry of the catalogue. A spec calls it with its parameters,
// then its inputs, then its outputs.
type Block struct {
	Name string
	// Doc says what it computes, starting with one line that stands alone.
	Doc             string
	Parameters      []Parameter
	Inputs, Outputs []Port
	// Configure fixes the rates of one use. Its arguments are within their ranges.
	Configure func(Config) (Design, error)

	// Traits is for crx's own blocks; its type is internal.
	Traits traits.Traits
}

// A Parameter is a constant number, or an array of them, from Min to Max.
type Parameter struct {
	Name, Doc string
	Min, Max  float64
	Whole     bool
	Array     bool
	// An Optional parameter that is left out has its Default, or no elements.
	// Optional parameters come last.
	Optional bool
	Default  float64
}

// A Port is where a channel meets a block.
type Port struct {
	Name string
	// Scalar is the type of its items. All of a block's Any ports have one type,
	// which may be an array type.
	Scalar Scalar
	// Vector lets its items be arrays of Scalar.
	Vector bool
	// Many makes the last input or output an array of channels.
	Many bool
}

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

func (s Scalar) String() string {
	return [...]string{"any", "BYTE", "INT16", "INT", "REAL32", "COMPLEX"}[s]
}

// An Item is what a channel carries: Length scalars.
type Item struct {
	Scalar Scalar
	Length int
}

// Bytes is the item's size.
func (i Item) Bytes() int { return i.Length * [...]int{0, 1, 2, 4, 4, 8}[i.Scalar] }

func (i Item) String() string {
	if i.Length == 1 {
		return i.Scalar.String()
	}
	return fmt.Sprintf("[%d]%s", i.Length, i.Scalar)
}

// A Config is one use of a block.
type Config struct {
	// Args holds each parameter's numbers: one, unless it is an Array.
	Args [][]float64
	// In and Out hold each channel's item.
	In, Out []Item
}

// Number returns the i-th argument.
func (c Config) Number(i int) float64 { return c.Args[i][0] }

// A Design is a configured block. Ports without a rate move one item a firing.
type Design struct {
	In  []Input
	Out []Output
	// New returns the block's state at the start of a run.
	New func() Actor
}

// An Input says what a firing takes from a channel.
type Input struct {
	Rate int
	// History is how many earlier items stand before the new ones; zeros at first.
	History int
	// Pad, if not 0, is how many zeros follow the end of the stream, with more to
	// fill the last firing. Otherwise items short of a firing are left over.
	Pad int
}

// An Output says what a firing puts on a channel.
type Output struct {
	Rate int
	// Initial is how many items are on the channel at the start. They are zeros,
	// unless Values holds them.
	Initial int
	Values  Window
	// Where the rate depends on the data, Rate is nominal, and n firings yield at
	// most n·Bound + Burst items.
	Bound, Burst int
}

// An Actor is a running block.
type Actor interface {
	// Fire does a batch of whole firings. Its results must not depend on how
	// firings are batched, and it should not allocate. A source ends its stream by
	// returning io.EOF.
	Fire(*Firing) error
}

// A Flusher has more to say when its input has ended.
type Flusher interface {
	// Flush is given the items left over and room for at least one firing, until
	// it reports that it is done.
	Flush(*Firing) (done bool, err error)
}

// A Firing holds a window on each channel, valid during one call. An actor that
// takes or yields less than a whole window shortens it. It must not write to an input.
type Firing struct {
	In, Out []Window
	// Held is how many of the items taken so far have yet to show in the output:
	// a filter's group delay, say. The latency meter allows for it.
	Held int
}

// A Window is the bytes of consecutive items; an input's starts with its history.
type Window []byte

// Reals views REAL32 items, or the parts of COMPLEX ones.
func (w Window) Reals() []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(w))), len(w)/4)
}

// Complexes views COMPLEX items.
func (w Window) Complexes() []complex64 {
	return unsafe.Slice((*complex64)(unsafe.Pointer(unsafe.SliceData(w))), len(w)/complexBytes)
}

const complexBytes = 8
