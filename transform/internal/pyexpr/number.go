package pyexpr

import (
	"cmp"
	"math"
	"math/big"
)

// maxBits bounds the terms of an exact fraction.
const maxBits = 4096

// A Number is an int or a float. A float is kept in two forms. One is Python's own, which decides
// int() and comparisons: int(0.3 / 0.1) is 2. The other is the fraction that the expression means, which
// gives a ratio of rates: 0.3 / 0.1 is 3.
type Number struct {
	float float64
	// exact is nil where float is exact.
	exact *big.Rat
	isInt bool
}

// Int returns a whole number.
func Int(n int) Number { return whole(big.NewInt(int64(n))) }

// Float returns a float, which must be finite.
func Float(x float64) Number {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		panic(Unknownf("a number in it is too large, or undefined"))
	}
	return Number{float: x}
}

func whole(n *big.Int) Number {
	exact := new(big.Rat).SetInt(n)
	x, isExact := exact.Float64()
	number := Float(x)
	number.isInt = true
	if !isExact {
		number.exact = exact
	}
	return number
}

// meaning returns the float x, which stands for a fraction.
func meaning(exact *big.Rat, x float64) Number {
	number := Float(x)
	if max(exact.Num().BitLen(), exact.Denom().BitLen()) <= maxBits {
		number.exact = exact
	}
	return number
}

// Float64 returns the number as Python has it.
func (n Number) Float64() float64 { return n.float }

// Rat returns the fraction that the number means. The caller may change it.
func (n Number) Rat() *big.Rat {
	if n.exact != nil {
		return new(big.Rat).Set(n.exact)
	}
	return new(big.Rat).SetFloat64(n.float)
}

func (n Number) compare(m Number) int {
	if n.isInt && m.isInt {
		return n.Rat().Cmp(m.Rat())
	}
	return cmp.Compare(n.float, m.float)
}

// rounded returns the whole number that a function such as math.Floor gives.
func (n Number) rounded(round func(float64) float64) Number {
	if n.isInt {
		return n
	}
	return whole(Float(round(n.float)).Rat().Num())
}

// count returns a whole number that is small enough to be an index or a length.
func (n Number) count() int {
	const largest = 1 << 40
	if n.float != math.Trunc(n.float) || math.Abs(n.float) > largest {
		panic(Unknownf("it uses %g as a count", n.float))
	}
	return int(n.float)
}

// arithmetic applies an operator other than a comparison.
func (f *frame) arithmetic(op string, a, b Number) Value {
	bothInts := a.isInt && b.isInt
	if b.float == 0 && (op == "/" || op == "//" || op == "%") {
		panic(Unknownf("it divides by zero"))
	}
	switch {
	case op == "**":
		return f.power(a, b)
	case op == "/" && bothInts && f.dialect == Python2:
		return f.wholeArithmetic("//", a, b)
	case op != "/" && bothInts:
		return f.wholeArithmetic(op, a, b)
	}
	exact := a.Rat()
	switch op {
	case "+":
		return meaning(exact.Add(exact, b.Rat()), a.float+b.float)
	case "-":
		return meaning(exact.Sub(exact, b.Rat()), a.float-b.float)
	case "*":
		return meaning(exact.Mul(exact, b.Rat()), a.float*b.float)
	case "/":
		if b.Rat().Sign() == 0 { // as it is for a rounding error, such as 0.1 + 0.2 - 0.3
			return Float(a.float / b.float)
		}
		return meaning(exact.Quo(exact, b.Rat()), a.float/b.float)
	case "//":
		return Float(math.Round((a.float - remainder(a.float, b.float)) / b.float))
	case "%":
		return Float(remainder(a.float, b.float))
	}
	panic(Unknownf("it applies %s to a float", op))
}

// remainder has the sign of the divisor, as Python's does.
func remainder(a, b float64) float64 {
	r := math.Mod(a, b)
	if r != 0 && (r < 0) != (b < 0) {
		r += b
	}
	return r
}

func (f *frame) wholeArithmetic(op string, a, b Number) Value {
	const wholeSteps = 4 // a big.Int takes as long as several other steps
	f.spend(wholeSteps)
	x := a.Rat().Num()
	y := b.Rat().Num()
	switch op {
	case "+":
		x.Add(x, y)
	case "-":
		x.Sub(x, y)
	case "*":
		x.Mul(x, y)
	case "//":
		x = floorQuotient(x, y)
	case "%":
		x.Sub(x, y.Mul(y, floorQuotient(x, y)))
	case "&":
		x.And(x, y)
	case "|":
		x.Or(x, y)
	case "^":
		x.Xor(x, y)
	case "<<":
		x.Lsh(x, shiftOf(b))
	case ">>":
		x.Rsh(x, shiftOf(b))
	}
	return whole(x)
}

func floorQuotient(x, y *big.Int) *big.Int {
	ratio := new(big.Rat).SetFrac(x, y)
	return new(big.Int).Div(ratio.Num(), ratio.Denom()) // which rounds down, as the denominator is above 0
}

func shiftOf(n Number) uint {
	if n.float < 0 || n.float > maxBits {
		panic(Unknownf("it shifts by %g bits", n.float))
	}
	return uint(n.float)
}

func (f *frame) power(base, exponent Number) Value {
	const largestExact = 1024
	result := Float(math.Pow(base.float, exponent.float))
	if !exponent.isInt || math.Abs(exponent.float) > largestExact || base.Rat().Sign() == 0 && exponent.float < 0 {
		return result
	}
	exact := base.Rat()
	times := new(big.Int).Abs(exponent.Rat().Num())
	f.spend(int(times.Int64()) * (exact.Num().BitLen() + exact.Denom().BitLen()))
	exact.SetFrac(new(big.Int).Exp(exact.Num(), times, nil), new(big.Int).Exp(exact.Denom(), times, nil))
	if exponent.float < 0 {
		return meaning(exact.Inv(exact), result.float)
	}
	if base.isInt {
		return whole(exact.Num())
	}
	return meaning(exact, result.float)
}
