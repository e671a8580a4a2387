package grc

import (
	"cmp"
	"math/big"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

const (
	// maxCount bounds a rate, a vector's length and a delay, so that each fits GNU Radio's int.
	maxCount = 1 << 30
	// almostOne rounds a count up, unless it is only a rounding error above a whole number.
	almostOne = 0.999
)

// columnDefaults holds the expression for each column that a row leaves out. For any other it is 0.
var columnDefaults = row{"consume": "1", "produce": "1", "item": "type", "vlen": "vlen", "takes_vlen": "vlen"}

// parameterDefaults holds the parameters that files from earlier releases leave out, for a block with no definition.
var parameterDefaults = map[string]string{
	"vlen":          "1",
	"do_unpack":     "1",
	"osps":          "1",
	"osr":           "1",
	"blocksize":     "1",
	"num_streams":   "2",
	"dimension":     "1",
	"vector_input":  "0",
	"vector_output": "0",
	"enabled":       "1",
	"packed":        "1",
	"check":         "0",
	"align_output":  "0",
	"padding":       "0",
	"rolloff":       "0",
	"input_index":   "0",
	"output_index":  "0",
	"gate":          "1",
	"win":           "0",
	"beta":          "6.76",
}

// scalars holds the names that GNU Radio's blocks give to types. One that crx lacks, such as
// sc16 or f64, counts as a scalar of the same size.
var scalars = map[string]block.Scalar{
	"complex": block.Complex, "c": block.Complex, "fc32": block.Complex,
	"f64": block.Complex, "s64": block.Complex, "sc32": block.Complex,
	"float": block.Real, "f": block.Real, "f32": block.Real,
	"int": block.Int32, "i": block.Int32, "s32": block.Int32, "sc16": block.Int32, "item32": block.Int32,
	"short": block.Int16, "s": block.Int16, "s16": block.Int16, "sc8": block.Int16,
	"byte": block.Byte, "b": block.Byte, "s8": block.Byte, "bit": block.Byte, "bits": block.Byte,
}

// messageType is the type of a port that carries messages, and no stream.
const messageType = "message"

// A use is a block with its row. Its methods panic with a *source.Error.
type use struct {
	*instance
	row     row
	isStock bool
	names   *namespace
	// localName is its name within its own file.
	localName string
	// owner is the hierarchical block that it lies within, if any.
	owner *use
	// isWire says that it only passes its streams on.
	isWire bool
	// packets holds the length of the packets on each input, where the block reads those and they are known.
	packets []int64
	// fault is why a parameter that the last column needed has no value.
	fault *source.Error
}

// value works out a column for one port.
func (u *use) value(column string, port int) pyexpr.Value {
	u.fault = nil
	return u.eval(cmp.Or(u.row[column], columnDefaults[column], "0"), column, port)
}

func (u *use) eval(text, column string, port int) pyexpr.Value {
	scope := func(name string) pyexpr.Value { return u.lookUp(name, column, port) }
	return u.names.interpreter.Eval(text, scope, pyexpr.Python3)
}

// lookUp returns what a name means in a column.
func (u *use) lookUp(name, column string, port int) pyexpr.Value {
	_, isScalar := scalars[name]
	namesAType := column == "item" || column == "takes" || column == "aligned"
	_, isGiven := u.parameters[name]
	switch {
	case name == "port":
		return pyexpr.Int(port)
	case name == "packet" && u.packets != nil:
		return pyexpr.Int(int(u.packets[0]))
	case name == "packets" && u.packets != nil:
		return listOf(u.packets)
	case name == "text" && (u.isStock || !isGiven && !u.names.flowgraph.hasVariable(name)):
		return pyexpr.Object{Name: u.name, Member: func(key string) pyexpr.Value { return pyexpr.Text(u.written(key)) }}
	case isGiven:
		return u.parameterValue(name)
	case namesAType && (isScalar || name == messageType) && !strings.Contains(u.row[column], name+"("):
		return pyexpr.Text(name)
	case strings.EqualFold(name, "true") || strings.EqualFold(name, "false"):
		return pyexpr.Bool(strings.EqualFold(name, "true"))
	case !u.isStock && name != "vlen" && u.names.flowgraph.hasVariable(name):
		return u.names.lookUp(name)
	case stock().names[name] != "":
		return u.eval(stock().names[name], column, port)
	case u.written(name) != "" || name == "type":
		return u.parameterValue(name)
	case u.isStock:
		return globalName(name)
	}
	return u.names.lookUp(name)
}

func listOf(numbers []int64) pyexpr.List {
	var list pyexpr.List
	for _, n := range numbers {
		list.Items = append(list.Items, pyexpr.Int(int(n)))
	}
	return list
}

// written returns a parameter's text, or its default if the file leaves it out.
func (u *use) written(name string) string {
	if p, isGiven := u.parameters[name]; isGiven {
		return p.text
	}
	return cmp.Or(u.names.definition(u.id).defaultOf(name), parameterDefaults[name])
}

// parameterValue works out a parameter. One with "type" in its name is text, and not Python.
func (u *use) parameterValue(name string) pyexpr.Value {
	text := u.written(name)
	if strings.Contains(name, "type") {
		return pyexpr.Text(cmp.Or(text, name))
	}
	switch v := u.names.evalOnce(text).(type) {
	case pyexpr.Unknown:
		u.fault = cmp.Or(u.parameters[name].pos, u.pos).Errorf("cannot work out %s of %s: %s", name, u.name, v.Reason).
			Fix("give the variable a number with --set NAME=VALUE, " +
				"or let GNU Radio do it: crx sweep FILE --engine gnuradio")
		return v
	case pyexpr.Object:
		if v.Name == constellationName { // which stands for its number of points
			return u.names.interpreter.Eval("arity()", v.Member, pyexpr.Python3)
		}
		return v
	default:
		return v
	}
}

// number works out a column that must be a number. The error says why it is not known.
func (u *use) number(column string, port int) (*big.Rat, *source.Error) {
	switch v := u.value(column, port).(type) {
	case pyexpr.Number:
		return v.Rat(), nil
	case pyexpr.Unknown:
		if u.fault != nil {
			return nil, u.fault
		}
		text := cmp.Or(u.row[column], columnDefaults[column])
		return nil, u.pos.Errorf("cannot work out the %s of %s, %.60s: %s", column, u.name, text, v.Reason).
			Fix("correct the block, or its row for --mapping")
	}
	return nil, u.outOfRange(column)
}

func (u *use) outOfRange(column string) *source.Error {
	return u.pos.Errorf("the %s of %s is not a number above 0 and at most 2^30", column, u.name).
		Fix("correct the block's parameters")
}

// count works out a column that counts items, and may be a fraction or 0.
func (u *use) count(column string, port int) (*big.Rat, *source.Error) {
	n, fault := u.number(column, port)
	if fault == nil && (n.Sign() < 0 || n.Cmp(big.NewRat(maxCount, 1)) > 0) {
		panic(u.outOfRange(column))
	}
	return n, fault
}

// wholeCount is count, rounded up.
func (u *use) wholeCount(column string, port int) (int64, *source.Error) {
	n, fault := u.count(column, port)
	if fault != nil {
		return 0, fault
	}
	x, _ := n.Float64()
	return int64(x + almostOne), nil
}

// holds works out a column that is true or false. One that is not known is taken to hold.
func (u *use) holds(column string, port int) bool {
	v := u.value(column, port)
	return pyexpr.IsTrue(v) || isUnknown(v)
}
