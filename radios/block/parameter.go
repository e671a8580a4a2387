package block

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/units"
)

// A Parameter is a constant that a spec gives to a block.
type Parameter struct {
	Name, Doc string
	// Min and Max bound a number, each part of a complex one, and each element of an array.
	Min, Max float64
	Whole    bool
	Array    bool
	// An Optional parameter that is left out has its Default or DefaultText, or
	// if it is an array, no elements. Optional parameters come last.
	Optional bool
	Default  float64

	Kind Kind
	// Choices holds the words that a Choice takes, with spaces between them.
	Choices     string
	DefaultText string
	// Unit is for the manual: Hz, say.
	Unit string
	// Live says that the actor is a Retuner, and can take a new value while it runs.
	// Where that value would change the Design's rates, it starts afresh instead.
	Live bool
}

// A Kind is a type of parameter.
type Kind int

// The kinds of parameter.
const (
	// Number is read with Config.Real or Config.Int, and an array with Config.Reals.
	Number Kind = iota
	// ComplexNumber is written as a COMPLEX or as [re, im], and read with Config.Complex.
	// An array holds such pairs in a row, and is read with Config.Complexes.
	ComplexNumber
	// Text is written as a string, and read with Config.Text.
	Text
	// Choice is Text that must be one of the parameter's Choices.
	Choice
)

// Takes describes the values that the parameter takes, as in "a number from 0 to 1".
func (p Parameter) Takes() string {
	switch {
	case p.Kind == Text:
		return "a string"
	case p.Kind == Choice:
		return `one of "` + strings.Join(strings.Fields(p.Choices), `", "`) + `"`
	case p.Array:
		return "an array, each " + p.element()
	}
	return p.element()
}

// element describes one number of the parameter.
func (p Parameter) element() string {
	kind := "a number"
	if p.Kind == ComplexNumber {
		kind = "a complex number with parts"
	} else if p.Whole {
		kind = "a whole number"
	}
	return fmt.Sprintf("%s from %s to %s", kind, units.Number(p.Min), units.Number(p.Max))
}

// Check reports an argument that the parameter does not take. The argument is in
// the form of Config.Args.
func (p Parameter) Check(argument []float64) error {
	if p.Kind == Text || p.Kind == Choice {
		return p.checkText(argument)
	}
	most := 1
	if p.Kind == ComplexNumber {
		most = 2
	}
	if !p.Array && (len(argument) == 0 || len(argument) > most) {
		count := units.Count(int64(len(argument)), "number")
		return fmt.Errorf("%s has %s; it must be %s", p.Name, count, p.element())
	}
	for _, x := range argument {
		inRange := x >= p.Min && x <= p.Max
		if !inRange || p.Whole && x != math.Trunc(x) {
			return fmt.Errorf("%s is %s; it must be %s", p.Name, units.Number(x), p.element())
		}
	}
	return nil
}

func (p Parameter) checkText(argument []float64) error {
	for _, x := range argument {
		if x != float64(byte(x)) {
			return fmt.Errorf("%s holds %s; it must be %s", p.Name, units.Number(x), p.Takes())
		}
	}
	word := textOf(argument)
	if p.Kind == Choice && !slices.Contains(strings.Fields(p.Choices), word) {
		return fmt.Errorf("%s is %q; it must be %s", p.Name, word, p.Takes())
	}
	return nil
}

// omitted returns the argument of an optional parameter that is left out.
func (p Parameter) omitted() []float64 {
	switch {
	case p.Kind == Text || p.Kind == Choice:
		return TextArgument(p.DefaultText)
	case p.Array:
		return nil
	}
	return []float64{p.Default}
}
