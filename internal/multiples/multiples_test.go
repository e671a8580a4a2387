package multiples

import (
	"math/big"
	"testing"
)

func TestSmallNumbers(t *testing.T) {
	for a := range int64(30) {
		for b := int64(1); b < 30; b++ {
			divisor := new(big.Int).GCD(nil, nil, big.NewInt(a), big.NewInt(b)).Int64()
			if got := GCD(a, b); got != divisor {
				t.Errorf("GCD(%d, %d) is %d, want %d", a, b, got, divisor)
			}
			if down := RoundDown(a, b); down%b != 0 || down > a || down+b <= a {
				t.Errorf("RoundDown(%d, %d) is %d", a, b, down)
			}
			if up := RoundUp(a, b); up%b != 0 || up < a || up-b >= a {
				t.Errorf("RoundUp(%d, %d) is %d", a, b, up)
			}
			common := CommonDenominator([]*big.Rat{big.NewRat(1, a+1), big.NewRat(1, b)})
			if want := (a + 1) * b / GCD(a+1, b); common.Cmp(big.NewRat(want, 1)) != 0 {
				t.Errorf("1/%d and 1/%d have the denominator %v, want %d", a+1, b, common, want)
			}
		}
	}
}
