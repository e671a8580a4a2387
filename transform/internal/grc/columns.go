package grc

import (
	"math/big"
	"strings"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

const (
	// maxCount bounds a rate, a vector's length and a delay, so that each fits GNU Radio's int.
	maxCount = 1 << 30
	// almostOne rounds a count up, unless it is only a rounding error above a whole number.
	almostOne = 0.999
)

// columnDefaults holds the expression for each column that a row leaves out.
var columnDefaults = row{"consume": "1", "produce": "1", "delay": "0", "item": "type", "vlen": "vlen"}

// parameterDefaults holds the parameters that files from earlier releases leave out.
var parameterDefaults = map[string]string{
	"vlen":          "1",
	"do_unpack":     "1",
	"osps":          "1",
	"blocksize":     "1",
	"vector_input":  "0",
	"vector_output": "0",
}

// scalars holds the names that GNU Radio's blocks give to types. A pair of whole numbers, such
// as sc16, counts as the scalar of the same size.
var scalars = map[string]block.Scalar{
	"complex": block.Complex, "c": block.Complex, "fc32": block.Complex,
	"float": block.Real, "f": block.Real,
	"int": block.Int32, "i": block.Int32, "sc16": block.Int32, "item32": block.Int32,
	"short": block.Int16, "s": block.Int16, "sc8": block.Int16,
	"byte": block.Byte, "b": block.Byte, "bit": block.Byte,
}

// A use is a block with its row of Rates. Its methods panic with a *source.Error.
type use struct {
	*instance
	row       row
	variables pyexpr.Scope
}

// value works out a column for one port.
func (u use) value(column string, port int) pyexpr.Value {
	text, given := u.row[column]
	if !given {
		text = columnDefaults[column]
	}
	v, err := pyexpr.Eval(text, func(name string) (pyexpr.Value, error) {
		if name == "port" {
			return pyexpr.Int(port), nil
		}
		return u.lookUp(name, column)
	})
	if err != nil {
		panic(u.pos.Errorf("cannot work out the %s of %s, %s: %v", column, u.name, text, err).
			Fix("correct the block, or its row for --mapping"))
	}
	return v
}

// lookUp returns what a name means in a column: a parameter of the block, the name of a type,
// or a variable of the flowgraph.
func (u use) lookUp(name, column string) (pyexpr.Value, error) {
	if p, given := u.parameters[name]; given {
		return u.parameterValue(name, p), nil
	}
	_, isScalar := scalars[name]
	if column == "item" && (isScalar || name == "type") {
		return pyexpr.Value{Text: name}, nil
	}
	if text, known := parameterDefaults[name]; known {
		return pyexpr.Eval(text, nil)
	}
	return u.variables(name)
}

// parameterValue works out a parameter. One with "type" in its name is text, and not Python.
func (u use) parameterValue(name string, p parameter) pyexpr.Value {
	if strings.Contains(name, "type") {
		return pyexpr.Value{Text: p.text}
	}
	v, err := pyexpr.Eval(p.text, u.variables)
	if err != nil {
		panic(p.pos.Errorf("cannot work out %s of %s: %v", name, u.name, err).
			Fix("give the variable a number with --set NAME=VALUE, " +
				"or let GNU Radio do it: crx sweep FILE --engine gnuradio"))
	}
	return v
}

// count works out a column that counts items, and may be a fraction.
func (u use) count(column string, port int) *big.Rat {
	n := u.value(column, port).Number
	if n == nil || !inRange(n, column) {
		panic(u.pos.Errorf("the %s of %s is not a number above 0 and at most 2^30", column, u.name).
			Fix("correct the block's parameters"))
	}
	return n
}

func inRange(count *big.Rat, column string) bool {
	if count.Sign() == 0 {
		return column == "delay"
	}
	return count.Sign() > 0 && count.Cmp(big.NewRat(maxCount, 1)) <= 0
}

// wholeCount is count, rounded up.
func (u use) wholeCount(column string, port int) int {
	x, _ := u.count(column, port).Float64()
	return int(x + almostOne)
}

// item returns what an output carries.
func (u use) item(port int) block.Item {
	name := u.value("item", port).Text
	scalar, known := scalars[name]
	if !known {
		panic(u.pos.Errorf("the items of %s are of unknown type %q", u.name, name).
			Fix("give its row an item: complex, float, int, short or byte"))
	}
	length := max(u.wholeCount("vlen", port), 1) // a tiny fraction is rounded to 0
	return block.Item{Scalar: scalar, Length: length}
}
