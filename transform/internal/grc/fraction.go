package grc

import (
	"math"
	"math/big"
)

// maxDenominator bounds a ratio such as a resampler's, so that the counts of an iteration stay
// small. A finer ratio is rounded.
const maxDenominator = 1 << 16

// approximate returns the last convergent of r's continued fraction whose denominator is within
// maxDenominator. In place of 0 it returns the least such fraction, as a rate must be above 0.
func approximate(r *big.Rat) *big.Rat {
	type fraction struct{ p, q float64 }
	previous := fraction{p: 0, q: 1}
	current := fraction{p: 1, q: 0}
	rest, _ := r.Float64()
	for {
		term := math.Floor(rest)
		next := fraction{p: term*current.p + previous.p, q: term*current.q + previous.q}
		if next.q > maxDenominator {
			break // as it is when nothing was left, and the term is infinite
		}
		previous = current
		current = next
		rest = 1 / (rest - term)
	}
	if current.p == 0 {
		return big.NewRat(1, maxDenominator)
	}
	return big.NewRat(int64(current.p), int64(current.q))
}
