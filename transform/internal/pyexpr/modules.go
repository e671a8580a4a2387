package pyexpr

import (
	"maps"
	"math"
	"math/big"
	"slices"
)

// standardModules holds math and numpy, under the names by which they are usually imported.
var standardModules map[string]Value

func init() {
	numpy := NewObject("numpy", numpyMembers())
	standardModules = map[string]Value{"math": NewObject("math", mathMembers()), "numpy": numpy, "np": numpy}
}

// Module returns math or numpy, and nil for any other name.
func Module(name string) Value { return standardModules[name] }

// realFunctions are those that both modules have.
var realFunctions = map[string]func(float64) float64{
	"sqrt": math.Sqrt, "exp": math.Exp, "log": math.Log, "log2": math.Log2, "log10": math.Log10,
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "fabs": math.Abs,
	"floor": math.Floor, "ceil": math.Ceil, "trunc": math.Trunc,
}

func mathMembers() map[string]Value {
	members := map[string]Value{"pi": Float(math.Pi), "e": Float(math.E), "tau": Float(2 * math.Pi)}
	for name, function := range realFunctions {
		members[name] = Function(func(c Call) Value { return Float(function(c.Float(0, ""))) })
	}
	for _, name := range []string{"floor", "ceil", "trunc"} {
		members[name] = Function(func(c Call) Value {
			n := as[Number](c.Value(0, "")).rounded(realFunctions[name])
			if c.frame.dialect == Python2 && name != "trunc" {
				return toFloat(n)
			}
			return n
		})
	}
	members["log"] = Function(func(c Call) Value {
		if c.Has(1, "") {
			return Float(math.Log(c.Float(0, "")) / math.Log(c.Float(1, "")))
		}
		return Float(math.Log(c.Float(0, "")))
	})
	members["pow"] = Function(func(c Call) Value { return Float(math.Pow(c.Float(0, ""), c.Float(1, ""))) })
	members["gcd"] = Function(greatestDivisor)
	return members
}

func greatestDivisor(c Call) Value {
	a := big.NewInt(int64(c.only(2).Int(0, "")))
	b := big.NewInt(int64(c.Int(1, "")))
	return whole(a.GCD(nil, nil, a, b))
}

func numpyMembers() map[string]Value {
	members := map[string]Value{
		"pi":          Float(math.Pi),
		"e":           Float(math.E),
		"gcd":         Function(greatestDivisor),
		"array":       Function(array),
		"asarray":     Function(array),
		"zeros":       filledWith(0),
		"ones":        filledWith(1),
		"arange":      Function(arange),
		"linspace":    Function(func(c Call) Value { return c.Unknowns(c.Default(2, "num", Int(50)).Int(2, "num"), true) }),
		"concatenate": Function(concatenate),
		"convolve":    Function(convolve),
		"sum":         Function(func(c Call) Value { return sum(c.only(1)) }),
	}
	for _, window := range []string{"hamming", "hanning", "blackman", "bartlett", "kaiser"} {
		members[window] = Function(func(c Call) Value { return c.Unknowns(c.Int(0, "M"), true) })
	}
	functions := maps.Clone(realFunctions)
	functions["abs"] = math.Abs
	functions["round"] = math.RoundToEven
	for name, function := range functions {
		members[name] = Function(func(c Call) Value { return c.frame.each(c.only(1).Value(0, ""), function) })
	}
	return members
}

// each applies a function to a number, or to every item of an array.
func (f *frame) each(v Value, function func(float64) float64) Value {
	list, isList := v.(List)
	if !isList {
		return Float(function(as[Number](v).float))
	}
	items := make([]Value, len(list.Items))
	for i, item := range list.Items {
		f.spend(1)
		items[i] = attempt(func() Value { return f.each(item, function) })
	}
	return List{Items: items, IsArray: true}
}

func array(c Call) Value {
	items := c.Items(0, "object")
	if c.Has(1, "dtype") { // which may change the numbers
		return c.Unknowns(len(items), true)
	}
	return List{Items: items, IsArray: true}
}

func filledWith(x float64) Function {
	return func(c Call) Value {
		length := c.Int(0, "shape")
		c.frame.spend(length)
		return List{Items: slices.Repeat([]Value{Float(x)}, max(length, 0)), IsArray: true}
	}
}

func arange(c Call) Value {
	isFloat := func(v Value) bool { return !as[Number](v).isInt }
	if !slices.ContainsFunc(c.only(len(c.args)).args, isFloat) {
		return asArrayIfList(numbers(c))
	}
	start, stop := 0.0, c.Float(0, "")
	if c.Has(1, "") {
		start, stop = stop, c.Float(1, "")
	}
	step := c.Default(2, "", Int(1)).Float(2, "")
	return c.Unknowns(Float(math.Ceil((stop-start)/step)).count(), true)
}

func concatenate(c Call) Value {
	var items []Value
	for _, part := range c.only(1).Items(0, "") {
		more := c.frame.itemsOf(part)
		c.frame.spend(len(more))
		items = append(items, more...)
	}
	return List{Items: items, IsArray: true}
}

func convolve(c Call) Value {
	return c.Unknowns(len(c.only(2).Items(0, "a"))+len(c.Items(1, "v"))-1, true)
}
