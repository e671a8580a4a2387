package grc

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/spelling"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// maxVariableDepth is far more than a real flowgraph needs, and keeps the stack small.
const maxVariableDepth = 200

// A variable is a variable or a parameter of a flowgraph.
type variable struct {
	// plain says that text is its value. Otherwise it is an object that its block builds.
	plain bool
	text  string
	// value is kept once it is known. While it is being worked out, evaluating is set.
	value      *pyexpr.Value
	evaluating bool
}

// newVariable returns the variable that a block defines. A constellation stands for its
// number of points.
func newVariable(b *instance) *variable {
	points, err := pyexpr.Eval(constellationPoints(b), nil)
	if err == nil {
		return &variable{value: &points}
	}
	value, hasValue := b.parameters["value"]
	changesAtRunTime := b.id == "variable_function_probe"
	return &variable{text: value.text, plain: hasValue && !changesAtRunTime}
}

// With returns a copy in which some variables have other values. Graph works out and keeps the
// values of the copy's variables, and leaves the original as it is.
func (f *Flowgraph) With(set map[string]string) (*Flowgraph, error) {
	changed := new(*f)
	changed.variables = map[string]*variable{}
	for name, v := range f.variables {
		changed.variables[name] = new(*v)
	}
	for _, name := range slices.Sorted(maps.Keys(set)) {
		if f.variables[name] == nil {
			names := slices.Sorted(maps.Keys(f.variables))
			hint := spelling.Hint(name, names, "its variables are "+strings.Join(names, ", "))
			return nil, fmt.Errorf("%s has no variable %s\n  %s", f.path, name, hint)
		}
		changed.variables[name] = &variable{text: set[name], plain: true}
	}
	return changed, nil
}

// Variables gives the text of each plain variable and parameter.
func (f *Flowgraph) Variables() map[string]string {
	texts := map[string]string{}
	for name, v := range f.variables {
		if v.plain {
			texts[name] = v.text
		}
	}
	return texts
}

// variable works out a variable's value. It is the pyexpr.Scope of the blocks' parameters.
func (f *Flowgraph) variable(name string) (pyexpr.Value, error) {
	v := f.variables[name]
	switch {
	case v == nil:
		return pyexpr.Value{}, fmt.Errorf("%s is no variable of the flowgraph", name)
	case v.value != nil:
		return *v.value, nil
	case !v.plain:
		return pyexpr.Value{}, fmt.Errorf("%s is an object that only Python can build", name)
	case v.evaluating || f.depth > maxVariableDepth:
		return pyexpr.Value{}, fmt.Errorf("%s is defined by itself, or through over %d others", name, maxVariableDepth)
	}

	v.evaluating = true
	f.depth++
	value, err := pyexpr.Eval(v.text, f.variable)
	f.depth--
	v.evaluating = false

	if err == nil {
		v.value = &value
		return value, nil
	}
	if f.depth == 0 { // only the outermost variable is named, to keep the message short
		err = fmt.Errorf("in the variable %s, %w", name, err)
	}
	return value, err
}
