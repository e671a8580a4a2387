// Package multiples finds the divisors and multiples that rates and buffer sizes are fitted to.
package multiples

import "math/big"

// GCD returns the greatest common divisor of two numbers. That of a number and 0 is the number.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// RoundDown returns the greatest multiple of a grain that is at most n, which must not be negative.
func RoundDown(n, grain int64) int64 { return n / grain * grain }

// RoundUp returns the least multiple of a grain that is at least n, which must not be negative.
func RoundUp(n, grain int64) int64 { return RoundDown(n+grain-1, grain) }

// CommonDenominator returns the least whole number whose product with each fraction is whole.
func CommonDenominator(fractions []*big.Rat) *big.Rat {
	multiple := big.NewRat(1, 1)
	for _, r := range fractions {
		lacking := new(big.Rat).Mul(r, multiple).Denom()
		multiple.Mul(multiple, new(big.Rat).SetInt(lacking))
	}
	return multiple
}
