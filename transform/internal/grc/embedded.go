package grc

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// embeddedBlock is the id of a block whose Python is in the flowgraph. Its text is read, and never run.
const embeddedBlock = "epy_block"

var (
	blockClass  = regexp.MustCompile(`(?m)^class\s+\w+\s*\(\s*(?:gr\.)?(sync|decim|interp|basic)_block\s*\)`)
	constructor = regexp.MustCompile(`(?s)^def\s+__init__\s*\(\s*self\b(.*)\)[^()]*:$`)
	baseCall    = regexp.MustCompile(`(?s)^[\w.]+(?:\([^()]*\))?\.__init__\s*\(\s*(?:self\s*,)?(.*)\)$`)
	assignment  = regexp.MustCompile(`(?s)^((?:self\.)?\w+)\s*([-+*/]*=)([^=].*)$`)
	sizeCall    = regexp.MustCompile(`(?s)^self\.set_(history|output_multiple)\s*\((.*)\)$`)
	argument    = regexp.MustCompile(`,\s*(\w+)\s*(?::[^=,]*)?=`)
	// ownAccounts matches what a block calls to depart from its declared rate.
	ownAccounts = regexp.MustCompile(`\b(?:consume|consume_each|produce|set_decimation|set_interpolation)\s*\(`)
)

// numpyTypes holds GNU Radio's names for the types in a signature.
var numpyTypes = map[string]string{
	"complex64": "complex", "csingle": "complex", "complex128": "fc64",
	"float32": "float", "single": "float", "float64": "f64", "double": "f64",
	"int64": "s64", "uint64": "s64", "int32": "int", "uint32": "int", "intc": "int",
	"int16": "short", "uint16": "short", "short": "short",
	"int8": "byte", "uint8": "byte", "byte": "byte", "ubyte": "byte", "bool_": "byte",
}

// An embeddedReader follows a block's constructor, a statement at a time.
type embeddedReader struct {
	*use
	// kind is sync, decim, interp or basic.
	kind string
	// values holds the names that have been assigned, among them those that start with "self.".
	values map[string]pyexpr.Value
	found  row
}

// embeddedRow returns the row that an embedded block's text states. Its column unknown is set if that leaves the
// rate open.
func (u *use) embeddedRow() row {
	code := u.parameters["_source_code"].text
	classes := blockClass.FindAllStringSubmatch(code, -1)
	if len(classes) != 1 {
		return row{"unknown": "its text has no single class of block"}
	}
	e := &embeddedReader{use: u, kind: classes[0][1], values: map[string]pyexpr.Value{}}
	e.found = row{"tags": "any", "unknown": "its text does not state its rate"}
	statements := splitStatements(code)
	e.follow(statements)
	for _, s := range statements {
		if ownAccounts.MatchString(s.text) {
			e.found["unknown"] = "its Python decides how many items it takes and gives"
		}
	}
	return e.found
}

// follow reads the module's own statements, and those of the block's constructor.
func (e *embeddedReader) follow(statements []statement) {
	isInClass := false
	for i, s := range statements {
		if s.indent == 0 {
			isInClass = blockClass.MatchString(s.text)
			e.read(s.text, true)
		}
		match := constructor.FindStringSubmatch(s.text)
		if match == nil || !isInClass {
			continue
		}
		e.bindArguments(match[1])
		for _, inner := range statements[i+1:] {
			if inner.indent <= s.indent {
				break
			}
			e.read(inner.text, inner.indent == statements[i+1].indent)
		}
		return
	}
}

// bindArguments gives each argument of the constructor the block's parameter, or else its default.
func (e *embeddedReader) bindArguments(signature string) {
	places := argument.FindAllStringSubmatchIndex(signature, -1)
	for i, place := range places {
		name := signature[place[2]:place[3]]
		end := len(signature)
		if i+1 < len(places) {
			end = places[i+1][0]
		}
		e.values[name] = e.evalCode(strings.TrimRight(signature[place[1]:end], ", \n\t"))
		if p, isGiven := e.parameters[name]; isGiven {
			e.values[name] = e.names.eval(p.text)
		}
	}
}

// read takes in one statement. One that is not certain to run lies within an if or a loop.
func (e *embeddedReader) read(text string, isCertain bool) {
	if match := baseCall.FindStringSubmatch(text); match != nil && isCertain {
		e.values["base"] = pyexpr.Function(e.construct)
		e.evalCode("base(" + match[1] + ")")
	} else if match := sizeCall.FindStringSubmatch(text); match != nil {
		column, expression := "multiple", "%g"
		if match[1] == "history" {
			column, expression = "history", "max(%g - 1, 0)"
		}
		e.found[column] = "set_" + match[1] // which has no value, and so leaves a doubt
		if n, isNumber := e.evalCode(match[2]).(pyexpr.Number); isNumber && isCertain {
			e.found[column] = fmt.Sprintf(expression, n.Float64())
		}
	} else if match := assignment.FindStringSubmatch(text); match != nil {
		value := e.evalCode(match[3])
		if !isCertain || match[2] != "=" {
			value = pyexpr.Unknownf("%s depends on how the Python runs", match[1])
		}
		e.values[match[1]] = value
	}
}

// construct stands for the constructor of the block's base class.
func (e *embeddedReader) construct(c pyexpr.Call) pyexpr.Value {
	const inPosition, outPosition, ratioPosition = 1, 2, 3
	e.readSignature(inputs, c.Default(inPosition, "in_sig", pyexpr.None{}).Value(inPosition, "in_sig"))
	e.readSignature(outputs, c.Default(outPosition, "out_sig", pyexpr.None{}).Value(outPosition, "out_sig"))
	switch e.kind {
	case "decim":
		e.found["consume"] = strconv.Itoa(c.Int(ratioPosition, "decim"))
	case "interp":
		e.found["produce"] = strconv.Itoa(c.Int(ratioPosition, "interp"))
	}
	if e.kind != "basic" {
		delete(e.found, "unknown")
	}
	return pyexpr.None{}
}

// readSignature fills in the items of one side, from a list such as [np.float32, (np.complex64, 64)].
func (e *embeddedReader) readSignature(s side, signature pyexpr.Value) {
	list, _ := signature.(pyexpr.List)
	var names, lengths []string
	for _, port := range list.Items {
		length := pyexpr.Value(pyexpr.Int(1))
		if pair, isPair := port.(pyexpr.List); isPair && len(pair.Items) == 2 {
			port, length = pair.Items[0], pair.Items[1]
		}
		name, _ := port.(pyexpr.Text)
		n, isNumber := length.(pyexpr.Number)
		if !isNumber {
			name = ""
		}
		names = append(names, strconv.Quote(numpyTypes[string(name)]))
		lengths = append(lengths, fmt.Sprint(n.Float64()))
	}
	e.found[s.item] = "[" + strings.Join(names, ", ") + "][port]"
	e.found[s.vlen] = "[" + strings.Join(lengths, ", ") + "][port]"
}

func (e *embeddedReader) evalCode(text string) pyexpr.Value {
	return e.names.interpreter.Eval(text, e.nameInCode, e.names.flowgraph.dialect())
}

func (e *embeddedReader) nameInCode(name string) pyexpr.Value {
	switch {
	case e.values[name] != nil:
		return e.values[name]
	case name == "self":
		return pyexpr.Object{Name: name, Member: func(field string) pyexpr.Value { return e.values["self."+field] }}
	case name == "np" || name == "numpy":
		return pyexpr.Object{Name: name, Member: numpyMember}
	}
	return globalName(name)
}

// numpyMember gives a type as its name.
func numpyMember(name string) pyexpr.Value {
	if numpyTypes[name] != "" {
		return pyexpr.Text(name)
	}
	return pyexpr.Module("numpy").(pyexpr.Object).Member(name)
}
