package grc

import (
	_ "embed"
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/yamlfile"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// BuiltinRates is the table of common stream blocks, as a mapping file.
//
//go:embed rates.yaml
var BuiltinRates string

// Rates holds a row for each block id. One that ends in * covers all with its prefix.
type Rates map[string]row

// A row holds expressions over a block's parameters.
type row map[string]string

// Extend adds rows from a mapping file. A key may list several ids.
func (r Rates) Extend(table yamlfile.Node) {
	for _, entry := range table.Entries() {
		for id := range strings.FieldsSeq(entry.Key()) {
			r[id] = readRow(entry)
		}
	}
}

func readRow(n yamlfile.Node) row {
	r := row{}
	for _, e := range n.Only("consume", "produce", "item", "vlen", "delay", "variable").Entries() {
		r[e.Key()] = e.Text()
	}
	return r
}

var declaration = regexp.MustCompile(`(?m)^crx:\s*(\{.*\})\s*$`)

// find prefers what a block's own comment declares. It is nil for an unknown block.
func (r Rates) find(b *block) (found row) {
	comment := b.parameters["comment"]
	if m := declaration.FindStringSubmatch(comment.text); m != nil {
		if err := yamlfile.Read(&source.File{Name: b.name, Text: m[1]}, func(n yamlfile.Node) { found = readRow(n) }); err != nil {
			panic(comment.pos.Errorf("cannot read the rates in the comment of %s", b.name).Fix("write a line such as crx: {consume: 4, produce: 1, item: complex}"))
		}
		return found
	}
	return r.byID(b.id)
}

// byID returns the row for an id, or else for its longest prefix, or else nil.
func (r Rates) byID(id string) row {
	found := r[id]
	for n := len(id); found == nil && n > 0; n-- {
		found = r[id[:n]+"*"]
	}
	return found
}

const maxVariableDepth = 200

type variable struct {
	text        string
	plain, busy bool
	value       *pyexpr.Value
}

func (f *Flowgraph) variable(name string) (pyexpr.Value, error) {
	v := f.variables[name]
	switch {
	case v == nil:
		return pyexpr.Value{}, fmt.Errorf("%s is no variable of the flowgraph", name)
	case v.value != nil:
		return *v.value, nil
	case !v.plain:
		return pyexpr.Value{}, fmt.Errorf("%s is an object that only Python can build", name)
	case v.busy || f.depth > maxVariableDepth:
		return pyexpr.Value{}, fmt.Errorf("%s is defined by itself, or through over %d others", name, maxVariableDepth)
	}
	v.busy, f.depth = true, f.depth+1
	value, err := pyexpr.Eval(v.text, f.variable)
	if v.busy, f.depth = false, f.depth-1; err != nil && f.depth == 0 {
		return value, fmt.Errorf("in the variable %s, %w", name, err)
	} else if err == nil {
		v.value = &value
	}
	return value, err
}

// A use is a block with its row.
type use struct {
	*Flowgraph
	*block
	row row
}

var scalars = map[string]radios.Scalar{
	"complex": radios.Complex, "c": radios.Complex, "fc32": radios.Complex, "float": radios.Real, "f": radios.Real,
	"int": radios.Int32, "i": radios.Int32, "sc16": radios.Int32, "item32": radios.Int32, "short": radios.Int16, "s": radios.Int16, "sc8": radios.Int16,
	"byte": radios.Byte, "b": radios.Byte, "bit": radios.Byte,
}

// omitted holds the parameters that files from earlier releases leave out.
var omitted = map[string]string{"vlen": "1", "do_unpack": "1", "osps": "1", "blocksize": "1", "vector_input": "0", "vector_output": "0"}

var (
	namedConstellation = regexp.MustCompile(`^(?:digital\.constellation_)?(?:(b)psk|d?(q)psk|(8)psk|(16)qam)(?:$|\(\))|^digital\.(?:psk|qam)_(\d+)\(\)\[0\]$`)
	listedPoints       = regexp.MustCompile(`^[\[(][-+\d.ej ]+(,[-+\d.ej ]+)+[\])]$`)
)

// points counts a constellation's points, which is the value that it has in a row. It
// is empty for any other variable.
func points(b *block) string {
	for _, key := range []string{"type", "const_points", "value"} {
		text := b.parameters[key].text
		if m := namedConstellation.FindStringSubmatch(text); m != nil {
			return strings.NewReplacer("b", "2", "q", "4").Replace(strings.Join(m[1:], ""))
		} else if key == "const_points" && listedPoints.MatchString(text) {
			return fmt.Sprint(strings.Count(text, ",") + 1)
		}
	}
	return ""
}

// value works out a column for one port. In it, a parameter whose name has "type"
// in it is text.
func (u use) value(column, otherwise string, port int) pyexpr.Value {
	text, given := u.row[column]
	if !given {
		text = otherwise
	}
	v, err := pyexpr.Eval(text, func(name string) (pyexpr.Value, error) {
		p, given := u.parameters[name]
		switch {
		case name == "port":
			return pyexpr.Int(port), nil
		case given && strings.Contains(name, "type"):
			return pyexpr.Value{Text: p.text}, nil
		case !given && column == "item" && (scalars[name] != 0 || name == "type"):
			return pyexpr.Value{Text: name}, nil
		case !given && omitted[name] != "":
			return pyexpr.Eval(omitted[name], nil)
		case !given:
			return u.variable(name)
		}
		v, err := pyexpr.Eval(p.text, u.variable)
		if err != nil {
			panic(p.pos.Errorf("cannot work out %s of %s: %v", name, u.name, err).
				Fix("give the variable a number with --set NAME=VALUE, or let GNU Radio do it: crx sweep FILE --engine gnuradio"))
		}
		return v, nil
	})
	if err != nil {
		panic(u.pos.Errorf("cannot work out the %s of %s, %s: %v", column, u.name, text, err).Fix("correct the block, or its row for --mapping"))
	}
	return v
}

// maxCount bounds a rate, a vector's length and a delay.
const maxCount = 1 << 30

func (u use) positive(column, otherwise string, port int) *big.Rat {
	n := u.value(column, otherwise, port).Number
	if n == nil || n.Sign() < 0 || n.Sign() == 0 && column != "delay" || n.Cmp(big.NewRat(maxCount, 1)) > 0 {
		panic(u.pos.Errorf("the %s of %s is not a number above 0 and at most 2^30", column, u.name).Fix("correct the block's parameters"))
	}
	return n
}

func (u use) whole(column, otherwise string, port int) int {
	x, _ := u.positive(column, otherwise, port).Float64()
	return int(x + 0.999)
}

func (u use) item(port int) radios.Item {
	name := u.value("item", "type", port).Text
	if scalars[name] == 0 {
		panic(u.pos.Errorf("the items of %s are of unknown type %q", u.name, name).Fix("give its row an item: complex, float, int, short or byte"))
	}
	return radios.Item{Scalar: scalars[name], Length: u.whole("vlen", "vlen", port)}
}
