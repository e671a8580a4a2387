package pyexpr

import (
	"cmp"
	"math/cmplx"
	"slices"
	"strings"
)

// apply returns the result of a binary operator that is not a comparison.
func (f *frame) apply(op string, a, b Value) Value {
	f.spend(1)
	known(a)
	known(b)
	switch {
	case isArray(a) || isArray(b):
		return f.applyToEach(op, a, b)
	case op == "+" && isSequence(a):
		return f.join(a, b)
	case op == "*" && isSequence(a):
		return f.repeat(a, as[Number](b))
	case op == "*" && isSequence(b):
		return f.repeat(b, as[Number](a))
	case is[Complex](a) || is[Complex](b):
		return complexArithmetic(op, complexOf(a), complexOf(b))
	}
	return f.arithmetic(op, as[Number](a), as[Number](b))
}

func is[T Value](v Value) bool {
	_, isT := v.(T)
	return isT
}

func isSequence(v Value) bool { return is[List](v) || is[Text](v) }

func isArray(v Value) bool {
	list, isList := v.(List)
	return isList && list.IsArray
}

// applyToEach applies an operator as numpy does: item by item, with a single value standing for all.
func (f *frame) applyToEach(op string, a, b Value) Value {
	left, leftIsList := a.(List)
	right, rightIsList := b.(List)
	if leftIsList && rightIsList && len(left.Items) != len(right.Items) {
		panic(Unknownf("it combines arrays of different lengths"))
	}
	items := make([]Value, max(len(left.Items), len(right.Items)))
	for i := range items {
		f.spend(1)
		if leftIsList {
			a = asArrayIfList(left.Items[i])
		}
		if rightIsList {
			b = asArrayIfList(right.Items[i])
		}
		items[i] = attempt(func() Value { return f.apply(op, a, b) })
	}
	return List{Items: items, IsArray: true}
}

func asArrayIfList(v Value) Value {
	if list, isList := v.(List); isList {
		return List{Items: list.Items, IsArray: true}
	}
	return v
}

func (f *frame) join(a, b Value) Value {
	if text, isText := a.(Text); isText {
		f.spend(len(text) + len(as[Text](b)))
		return text + as[Text](b)
	}
	first := as[List](a).Items
	second := as[List](b).Items
	f.spend(len(first) + len(second))
	return List{Items: slices.Concat(first, second)}
}

func (f *frame) repeat(sequence Value, times Number) Value {
	count := min(max(times.count(), 0), maxSteps+1)
	if text, isText := sequence.(Text); isText {
		f.spend(len(text) * count)
		return Text(strings.Repeat(string(text), count))
	}
	items := as[List](sequence).Items
	f.spend(len(items) * count)
	return List{Items: slices.Repeat(items, count)}
}

func complexOf(v Value) complex128 {
	if z, isComplex := v.(Complex); isComplex {
		return complex128(z)
	}
	return complex(as[Number](v).float, 0)
}

func complexArithmetic(op string, a, b complex128) Value {
	switch op {
	case "+":
		return Complex(a + b)
	case "-":
		return Complex(a - b)
	case "*":
		return Complex(a * b)
	case "/":
		return Complex(a / b)
	case "**":
		return Complex(cmplx.Pow(a, b))
	}
	panic(Unknownf("it applies %s to a complex number", op))
}

// holds returns the result of a comparison.
func (f *frame) holds(op string, a, b Value) bool {
	if isArray(a) || isArray(b) && op != "in" && op != "not in" {
		panic(Unknownf("it compares an array"))
	}
	switch op {
	case "==", "is":
		return f.equal(a, b)
	case "!=", "is not":
		return !f.equal(a, b)
	case "in":
		return f.contains(b, a)
	case "not in":
		return !f.contains(b, a)
	case "<":
		return order(a, b) < 0
	case "<=":
		return order(a, b) <= 0
	case ">":
		return order(a, b) > 0
	}
	return order(a, b) >= 0
}

func order(a, b Value) int {
	if text, isText := a.(Text); isText {
		return cmp.Compare(text, as[Text](b))
	}
	return as[Number](a).compare(as[Number](b))
}

func (f *frame) contains(whole, part Value) bool {
	if text, isText := whole.(Text); isText {
		f.spend(len(text))
		return strings.Contains(string(text), string(as[Text](part)))
	}
	return f.find(f.itemsOf(whole), part) >= 0
}

// find returns the index of the first item that equals a value, or -1.
func (f *frame) find(items []Value, wanted Value) int {
	return slices.IndexFunc(items, func(item Value) bool { return f.equal(item, wanted) })
}
