// Package pyexpr evaluates the Python expressions that flowgraphs give as parameters. It runs no code
// of the file's: what only Python could work out is an Unknown value, which says why.
//
// A list may hold Unknown items, so the length of a filter is known even where its taps are not.
package pyexpr

import "fmt"

const (
	// maxBytes bounds an expression's text, and maxNesting its brackets and operators.
	maxBytes   = 1 << 20
	maxNesting = 100
	// maxCalls bounds the lambdas that are running, each within the last.
	maxCalls = 100
	// maxSteps bounds the operations and list items of one Interpreter. Real flowgraphs take a few
	// thousand, and the longest filters a million.
	maxSteps = 20_000_000
)

// A Scope gives names their values. It returns nil for a name that it lacks.
type Scope func(name string) Value

// A Dialect is a version of Python.
type Dialect int

const (
	Python3 Dialect = iota
	// Python2 drops the remainder when it divides whole numbers, and rounds halves away from zero.
	Python2
)

// An Interpreter evaluates expressions, within one limit on the work of them all. The zero value is ready.
type Interpreter struct {
	steps, calls int
}

// Eval returns an expression's value. A name that the scope lacks may be one of Python's
// built-in functions, or the module math or numpy.
func (in *Interpreter) Eval(text string, scope Scope, dialect Dialect) Value {
	return attempt(func() Value {
		return parse(text)(&frame{in: in, scope: scope, dialect: dialect})
	})
}

// A frame is what an expression is evaluated in.
type frame struct {
	in      *Interpreter
	scope   Scope
	dialect Dialect
}

// spend charges some steps to the interpreter.
func (f *frame) spend(steps int) {
	if steps > maxSteps-f.in.steps {
		panic(Unknownf("the expressions pass the limit of 20,000,000 steps"))
	}
	f.in.steps += max(steps, 0)
}

// with returns a frame in which a name has a value.
func (f *frame) with(name string, v Value) *frame {
	inner := *f
	inner.scope = func(wanted string) Value {
		if wanted == name {
			return v
		}
		return f.scope(wanted)
	}
	return &inner
}

func (f *frame) lookUp(name string) Value {
	f.spend(1)
	v := f.scope(name)
	if v == nil {
		v = builtins[name]
	}
	if v == nil {
		v = standardModules[name]
	}
	if v == nil {
		panic(Unknownf("%s is no variable of the flowgraph", name))
	}
	return known(v)
}

// An Unknown stands for a value that could not be worked out. Within this package, and in a
// Function, the way to give one is to panic with it.
type Unknown struct{ Reason string }

// Unknownf returns an Unknown with a formatted reason.
func Unknownf(format string, args ...any) Unknown {
	return Unknown{Reason: fmt.Sprintf(format, args...)}
}

// known returns a value, and panics with one that is Unknown.
func known(v Value) Value {
	if unknown, is := v.(Unknown); is {
		panic(unknown)
	}
	return v
}

// attempt returns the value of a step, or the Unknown that it panics with.
func attempt(step func() Value) (v Value) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case Unknown:
			v = cause
		default:
			panic(cause)
		}
	}()
	return step()
}
