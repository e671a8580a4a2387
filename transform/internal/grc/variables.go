package grc

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

const (
	// maxVariableDepth is far more than a real flowgraph needs, and keeps the stack small.
	maxVariableDepth = 200
	// functionProbe is a variable that is set as the flowgraph runs.
	functionProbe = "variable_function_probe"
)

// A namespace gives values to the names in one use of a flowgraph: its variables, and what it imports.
type namespace struct {
	*resolver
	flowgraph *Flowgraph
	// given holds a hierarchical block's arguments.
	given   map[string]pyexpr.Value
	imports map[string]pyexpr.Value
	// values are kept once they are known. One that is being worked out is nil.
	values map[string]pyexpr.Value
	depth  int
	// parameterValues holds those of the blocks, by their text.
	parameterValues map[string]pyexpr.Value
}

func (r *resolver) newNamespace(f *Flowgraph) *namespace {
	n := &namespace{
		resolver:        r,
		flowgraph:       f,
		imports:         map[string]pyexpr.Value{},
		values:          map[string]pyexpr.Value{},
		parameterValues: map[string]pyexpr.Value{},
	}
	for _, b := range f.blocks {
		if b.id == "import" || b.id == "import_" {
			n.addImports(b.parameters["imports"].text + b.parameters["import"].text)
		}
	}
	return n
}

var (
	importLine   = regexp.MustCompile(`(?m)(?:^|;)\s*(?:from\s+([\w.]+)\s+)?import\s+([^#;\n]+)`)
	importedName = regexp.MustCompile(`([\w.]+)(?:\s+as\s+(\w+))?`)
)

// addImports binds the names that some import statements give to the modules which are known.
func (n *namespace) addImports(statements string) {
	for _, line := range importLine.FindAllStringSubmatch(statements, -1) {
		for _, imported := range importedName.FindAllStringSubmatch(line[2], -1) {
			path, name := imported[1], imported[2]
			if name == "" {
				name = path
			}
			if line[1] != "" {
				path = line[1] + "." + path
			}
			n.imports[name] = n.interpreter.Eval(path, moduleByName, pyexpr.Python3)
		}
	}
}

// eval works out an expression of the flowgraph's.
func (n *namespace) eval(text string) pyexpr.Value {
	return n.interpreter.Eval(text, n.lookUp, n.flowgraph.dialect())
}

// evalOnce is eval for a parameter, which several columns of each of many ports may use.
func (n *namespace) evalOnce(text string) pyexpr.Value {
	if n.depth > 0 { // within a variable, the result may depend on which others are being worked out
		return n.eval(text)
	}
	if n.parameterValues[text] == nil {
		n.parameterValues[text] = n.eval(text)
	}
	return n.parameterValues[text]
}

// lookUp is the pyexpr.Scope of the blocks' parameters.
func (n *namespace) lookUp(name string) pyexpr.Value {
	if n.flowgraph.hasVariable(name) {
		return n.variable(n.flowgraph.byName[name])
	}
	imported := n.imports[name]
	if imported != nil && !isUnknown(imported) {
		return imported
	}
	if global := globalName(name); global != nil || imported == nil {
		return global
	}
	return pyexpr.Unknownf("it uses %s, which only Python can import", name)
}

func isUnknown(v pyexpr.Value) bool {
	_, is := v.(pyexpr.Unknown)
	return is
}

func (n *namespace) variable(b *instance) pyexpr.Value {
	value, isBegun := n.values[b.name]
	switch {
	case value != nil:
		return value
	case isBegun || n.depth > maxVariableDepth:
		return pyexpr.Unknownf("%s is defined by itself, or through over %d others", b.name, maxVariableDepth)
	}

	n.values[b.name] = nil
	n.depth++
	value = n.define(b)
	n.depth--
	// Only the innermost variable is named, to keep the message short.
	const lead = "in the variable "
	if unknown, is := value.(pyexpr.Unknown); is && !strings.HasPrefix(unknown.Reason, lead) {
		value = pyexpr.Unknownf("%s%s, %s", lead, b.name, unknown.Reason)
	}
	n.values[b.name] = value
	return value
}

// define works out the value that a block gives its variable.
func (n *namespace) define(b *instance) pyexpr.Value {
	if text, isSet := n.flowgraph.set[b.name]; isSet {
		return n.eval(text)
	}
	if v := n.given[b.name]; v != nil {
		return v
	}
	if row, isStock := n.library.Rates.find(b); row["value"] != "" {
		u := &use{instance: b, row: row, isStock: isStock, names: n}
		return u.value("value", 0)
	}
	value, hasValue := b.parameters["value"]
	switch {
	case b.id == "variable_struct":
		return n.structure(b)
	case !hasValue || b.id == functionProbe || strings.HasSuffix(b.id, "_def"): // the value of a code is only a stand-in
		return pyexpr.Unknownf("%s is an object that only Python can build", b.name)
	case strings.HasPrefix(b.parameters["type"].text, "str"):
		return pyexpr.Text(n.text(value.text))
	}
	return n.eval(value.text)
}

// text works out a parameter that is a string. Companion takes one that is not Python for its own text.
func (n *namespace) text(written string) string {
	if text, isText := n.eval(written).(pyexpr.Text); isText {
		return string(text)
	}
	return written
}

func (n *namespace) structure(b *instance) pyexpr.Value {
	fields := map[string]pyexpr.Value{}
	for i := 0; b.parameters[fmt.Sprint("field", i)].text != ""; i++ {
		fields[b.parameters[fmt.Sprint("field", i)].text] = n.eval(b.parameters[fmt.Sprint("value", i)].text)
	}
	return pyexpr.NewObject(b.name, fields)
}
