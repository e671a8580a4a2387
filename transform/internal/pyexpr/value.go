package pyexpr

import "slices"

// A Value is a Number, Complex, Text, List, Dict, Object, Function, None or Unknown.
type Value interface {
	// kind names the value's type in a message.
	kind() string
}

// A Complex is a complex number.
type Complex complex128

// A Text is a string.
type Text string

// A List is a list, a tuple or a numpy array.
type List struct {
	Items []Value
	// IsArray says that arithmetic works on each item, as numpy's does.
	IsArray bool
}

// A Dict holds the value for each key, in order.
type Dict struct{ Keys, Values []Value }

// An Object is a module, or an instance of a class. Member returns nil for a name that is not known.
type Object struct {
	Name   string
	Member Scope
}

// None is Python's None.
type None struct{}

func (Number) kind() string   { return "a number" }
func (Complex) kind() string  { return "a complex number" }
func (Text) kind() string     { return "text" }
func (List) kind() string     { return "a list" }
func (Dict) kind() string     { return "a dict" }
func (o Object) kind() string { return o.Name }
func (Function) kind() string { return "a function" }
func (None) kind() string     { return "None" }
func (Unknown) kind() string  { return "unknown" }

// NewObject returns an object with fixed members.
func NewObject(name string, members map[string]Value) Object {
	return Object{Name: name, Member: func(member string) Value { return members[member] }}
}

// Bool returns 1 or 0, which is what True and False are in arithmetic.
func Bool(b bool) Number {
	if b {
		return Int(1)
	}
	return Int(0)
}

// IsTrue reports whether a value counts as true. An Unknown does not.
func IsTrue(v Value) bool {
	switch v := v.(type) {
	case Number:
		return v.float != 0
	case Complex:
		return v != 0
	case Text:
		return v != ""
	case List:
		return len(v.Items) > 0
	case Dict:
		return len(v.Keys) > 0
	case None, Unknown:
		return false
	}
	return true
}

// as returns a value that must be of one type.
func as[T Value](v Value) T {
	wanted, is := known(v).(T)
	if !is {
		panic(Unknownf("it uses %s as %s", v.kind(), wanted.kind()))
	}
	return wanted
}

// itemsOf returns what a for loop would take from a value.
func (f *frame) itemsOf(v Value) []Value {
	var items []Value
	switch v := known(v).(type) {
	case Text:
		f.spend(len(v))
		for _, c := range v {
			items = append(items, Text(c))
		}
	case Dict:
		items = v.Keys
	default:
		items = as[List](v).Items
	}
	return items
}

func (f *frame) equal(a, b Value) bool {
	f.spend(1)
	known(b)
	switch a := known(a).(type) {
	case Number:
		other, isNumber := b.(Number)
		return isNumber && a.compare(other) == 0
	case List:
		other, isList := b.(List)
		return isList && slices.EqualFunc(a.Items, other.Items, f.equal)
	case Text, Complex, None:
		return a == b
	}
	if _, isNone := b.(None); isNone {
		return false
	}
	panic(Unknownf("it compares %s", a.kind()))
}
