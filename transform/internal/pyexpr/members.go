package pyexpr

import (
	"slices"
	"strings"
)

// index returns whole[key].
func (f *frame) index(whole, key Value) Value {
	if dict, isDict := whole.(Dict); isDict {
		i := f.find(dict.Keys, key)
		if i < 0 {
			panic(Unknownf("a dict in it lacks a key"))
		}
		return known(dict.Values[i])
	}
	items := f.itemsOf(whole)
	i := as[Number](key).count()
	if i < 0 {
		i += len(items)
	}
	if i < 0 || i >= len(items) {
		panic(Unknownf("an index in it is out of range"))
	}
	return known(items[i])
}

// slice returns whole[start:stop:step]. A bound that was left out is None.
func (f *frame) slice(whole, start, stop, step Value) Value {
	items := f.itemsOf(whole)
	stride := 1
	if !is[None](step) {
		stride = as[Number](step).count()
	}
	if stride == 0 {
		panic(Unknownf("a slice in it has a step of 0"))
	}
	first, end := 0, len(items)
	if stride < 0 {
		first, end = len(items)-1, -1
	}
	place := func(bound Value, otherwise int) int {
		if is[None](bound) {
			return otherwise
		}
		i := as[Number](bound).count()
		if i < 0 {
			i += len(items)
		}
		return min(max(i, min(first, end)), max(first, end))
	}

	var taken []Value
	for _, i := range f.progression(place(start, first), place(stop, end), stride) {
		taken = append(taken, items[i])
	}
	if is[Text](whole) {
		return joined(taken, "")
	}
	return List{Items: taken, IsArray: isArray(whole)}
}

// progression returns the numbers of range(start, stop, step). The step is not 0.
func (f *frame) progression(start, stop, step int) []int {
	f.spend((stop - start) / step)
	var numbers []int
	for i := start; step > 0 && i < stop || step < 0 && i > stop; i += step {
		numbers = append(numbers, i)
	}
	return numbers
}

func joined(texts []Value, separator Text) Text {
	parts := make([]string, len(texts))
	for i, text := range texts {
		parts[i] = string(as[Text](text))
	}
	return Text(strings.Join(parts, string(separator)))
}

// member returns owner.name.
func member(owner Value, name string) Value {
	var v Value
	switch owner := owner.(type) {
	case Object:
		v = owner.Member(name)
	case Text:
		v = textMember(owner, name)
	case List:
		v = listMember(owner, name)
	case Number, Complex:
		v = partOf(complexOf(owner), name)
	}
	if v == nil {
		panic(Unknownf("it uses %s of %s, which only Python can do", name, owner.kind()))
	}
	return known(v)
}

func partOf(z complex128, name string) Value {
	switch name {
	case "real":
		return Float(real(z))
	case "imag":
		return Float(imag(z))
	}
	return nil
}

func textMember(text Text, name string) Value {
	s := string(text)
	switch name {
	case "startswith":
		return Function(func(c Call) Value { return Bool(strings.HasPrefix(s, c.Text(0, ""))) })
	case "endswith":
		return Function(func(c Call) Value { return Bool(strings.HasSuffix(s, c.Text(0, ""))) })
	case "count":
		return Function(func(c Call) Value { return Int(strings.Count(s, c.Text(0, ""))) })
	case "strip":
		return Function(func(c Call) Value { return Text(strings.Trim(s, c.Default(0, "", Text(" \t\n")).Text(0, ""))) })
	case "lower":
		return Constant(Text(strings.ToLower(s)))
	case "upper":
		return Constant(Text(strings.ToUpper(s)))
	case "split":
		return Function(func(c Call) Value { return split(s, c) })
	}
	return nil
}

func split(s string, c Call) Value {
	c.frame.spend(len(s))
	parts := strings.Fields(s)
	if len(c.args) > 0 {
		parts = strings.Split(s, c.Text(0, ""))
	}
	var list List
	for _, part := range parts {
		list.Items = append(list.Items, Text(part))
	}
	return list
}

func listMember(list List, name string) Value {
	switch {
	case name == "tolist":
		return Constant(List{Items: list.Items})
	case name == "astype":
		return Function(func(c Call) Value { return c.Unknowns(len(list.Items), true) })
	case name == "size" && !slices.ContainsFunc(list.Items, is[List]):
		return Int(len(list.Items))
	}
	return nil
}
