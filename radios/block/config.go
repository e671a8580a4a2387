package block

import (
	"fmt"
	"slices"
)

// A Config is one use of a block. Its methods read an argument by the name of its
// parameter, and panic if the block has no such parameter.
type Config struct {
	// Args holds each parameter's argument as numbers: one for a number, the two
	// parts of a complex one, the elements of an array, or the bytes of a text.
	Args [][]float64
	// In and Out hold each channel's item.
	In, Out []Item

	parameters []Parameter
}

// NewConfig returns the Config for a use of the block. Parameters that args does not
// reach take their defaults.
func (b *Block) NewConfig(args [][]float64, in, out []Item) Config {
	args = slices.Clone(args)
	for len(args) < len(b.Parameters) {
		args = append(args, b.Parameters[len(args)].omitted())
	}
	return Config{Args: args, In: in, Out: out, parameters: b.Parameters}
}

// Number returns the i-th argument.
func (c Config) Number(i int) float64 { return c.Args[i][0] }

// Has reports whether the block has a parameter.
func (c Config) Has(name string) bool { return c.index(name) >= 0 }

// Real returns a number.
func (c Config) Real(name string) float64 { return c.Reals(name)[0] }

// Int returns a whole number.
func (c Config) Int(name string) int { return int(c.Real(name)) }

// Reals returns an array of numbers, which must not be changed.
func (c Config) Reals(name string) []float64 {
	i := c.index(name)
	if i < 0 {
		panic(fmt.Sprintf("block: there is no parameter %q", name))
	}
	return c.Args[i]
}

// Complex returns a complex number.
func (c Config) Complex(name string) complex128 { return c.Complexes(name)[0] }

// Complexes returns an array of complex numbers. If the last has no imaginary part, that is 0.
func (c Config) Complexes(name string) []complex128 {
	var numbers []complex128
	for parts := range slices.Chunk(c.Reals(name), 2) {
		var pair [2]float64
		copy(pair[:], parts)
		numbers = append(numbers, complex(pair[0], pair[1]))
	}
	return numbers
}

// Text returns a text or a choice.
func (c Config) Text(name string) string { return textOf(c.Reals(name)) }

func (c Config) index(name string) int {
	return slices.IndexFunc(c.parameters, func(p Parameter) bool { return p.Name == name })
}

// TextArgument returns a text in the form of Config.Args.
func TextArgument(text string) []float64 {
	var argument []float64
	for _, b := range []byte(text) {
		argument = append(argument, float64(b))
	}
	return argument
}

func textOf(argument []float64) string {
	text := make([]byte, len(argument))
	for i, x := range argument {
		text[i] = byte(x)
	}
	return string(text)
}
