package pyexpr

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
)

// builtins holds the names that Python gives every expression. It is filled by init, as some of its
// functions evaluate expressions in turn.
var builtins map[string]Value

func init() {
	builtins = map[string]Value{
		"True":     Int(1),
		"False":    Int(0),
		"None":     None{},
		"abs":      Function(absolute),
		"bool":     Function(func(c Call) Value { return Bool(IsTrue(c.Value(0, ""))) }),
		"complex":  Function(toComplex),
		"float":    Function(func(c Call) Value { return toFloat(numberOf(c)) }),
		"int":      Function(func(c Call) Value { return numberOf(c).rounded(math.Trunc) }),
		"len":      Function(func(c Call) Value { return Int(len(c.frame.itemsOf(c.Value(0, "")))) }),
		"list":     Function(toList),
		"map":      Function(mapped),
		"max":      Function(func(c Call) Value { return slices.MaxFunc(candidates(c), order) }),
		"min":      Function(func(c Call) Value { return slices.MinFunc(candidates(c), order) }),
		"ord":      Function(codePoint),
		"pow":      Function(func(c Call) Value { return c.only(2).frame.apply("**", c.Value(0, ""), c.Value(1, "")) }),
		"range":    Function(numbers),
		"reversed": Function(reversed),
		"round":    Function(round),
		"str":      Function(toText),
		"sum":      Function(sum),
		"tuple":    Function(toList),
		"xrange":   Function(numbers),
		"zip":      Function(zip),
	}
}

// numberOf returns the only argument of int or float, which may be a numeral in quotes.
func numberOf(c Call) Number {
	v := c.only(1).Value(0, "")
	if text, isText := v.(Text); isText {
		return parseNumber(strings.TrimSpace(string(text)))
	}
	return as[Number](v)
}

func toFloat(n Number) Number {
	n.isInt = false
	return n
}

func toComplex(c Call) Value {
	c = c.Default(1, "imag", Int(0))
	return Complex(complexOf(c.Value(0, "real")) + 1i*complexOf(c.Value(1, "imag")))
}

func toList(c Call) Value { return List{Items: c.Default(0, "", List{}).Items(0, "")} }

func toText(c Call) Value {
	v := c.Value(0, "")
	if n, isNumber := v.(Number); isNumber && n.isInt {
		return Text(n.Rat().Num().String())
	}
	return as[Text](v)
}

func codePoint(c Call) Value {
	characters := []rune(c.Text(0, ""))
	if len(characters) != 1 {
		panic(Unknownf("it gives ord other than one character"))
	}
	return Int(int(characters[0]))
}

func absolute(c Call) Value {
	v := c.Value(0, "")
	if z, isComplex := v.(Complex); isComplex {
		return Float(cmplx.Abs(complex128(z)))
	}
	if as[Number](v).float < 0 {
		return c.frame.apply("-", Int(0), v)
	}
	return v
}

func round(c Call) Value {
	n := as[Number](c.only(1).Value(0, ""))
	if c.frame.dialect == Python2 {
		return toFloat(n.rounded(math.Round))
	}
	return n.rounded(math.RoundToEven)
}

// candidates returns what min or max chooses among.
func candidates(c Call) []Value {
	values := c.only(len(c.args)).args
	if len(values) == 1 {
		values = c.Items(0, "")
	}
	if len(values) == 0 {
		panic(Unknownf("it takes the least or greatest of nothing"))
	}
	return values
}

func sum(c Call) Value {
	total := c.Default(1, "start", Int(0)).Value(1, "start")
	for _, item := range c.Items(0, "") {
		total = c.frame.apply("+", total, item)
	}
	return total
}

// numbers is range.
func numbers(c Call) Value {
	start, stop := 0, c.Int(0, "")
	if c.Has(1, "") {
		start, stop = stop, c.Int(1, "")
	}
	step := c.Default(2, "", Int(1)).Int(2, "")
	if step == 0 {
		panic(Unknownf("a range in it has a step of 0"))
	}
	const stepsForItem = 4 // for the memory that a Number takes
	c.frame.spend((stop - start) / step * stepsForItem)
	var list List
	for _, i := range c.frame.progression(start, stop, step) {
		list.Items = append(list.Items, Number{float: float64(i), isInt: true})
	}
	return list
}

func reversed(c Call) Value {
	items := slices.Clone(c.Items(0, ""))
	slices.Reverse(items)
	return List{Items: items}
}

func mapped(c Call) Value {
	var list List
	for _, item := range c.only(2).Items(1, "") {
		result := attempt(func() Value { return c.frame.call(c.args[0], []Value{item}, nil) })
		list.Items = append(list.Items, result)
	}
	return list
}

func zip(c Call) Value {
	var rows List
	for i := 0; len(c.args) > 0; i++ {
		var row List
		for _, column := range c.args {
			c.frame.spend(1)
			items := c.frame.itemsOf(column)
			if i >= len(items) {
				return rows
			}
			row.Items = append(row.Items, items[i])
		}
		rows.Items = append(rows.Items, row)
	}
	return rows
}
