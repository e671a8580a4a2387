package frontend

import (
	"math"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/testenv"
)

func TestRTLRate(t *testing.T) {
	const refused = 0
	tests := []struct {
		name  string
		rate  float64
		given bool
		want  float64
	}{
		{name: "in the low range", rate: 250e3, want: 250e3},
		{name: "the top of the low range", rate: 300e3, want: 300e3},
		{name: "in the high range", rate: 2.4e6, want: 2.4e6},
		{name: "the top of the high range", rate: 3.2e6, want: 3.2e6},
		{name: "not whole", rate: 1e6 + 0.6, want: 1e6 + 1},
		{name: "below both ranges", rate: 48e3, want: 19 * 48e3},
		{name: "just outside the low range", rate: 225e3, want: 5 * 225e3},
		{name: "between the ranges", rate: 500e3, want: 1e6},
		{name: "just outside the high range", rate: 900e3, want: 1.8e6},
		{name: "above both ranges", rate: 3.2e6 + 1, want: refused},
		{name: "given, and in range", rate: 250e3, given: true, want: 250e3},
		{name: "given, and below both ranges", rate: 48e3, given: true, want: refused},
		{name: "given, and between the ranges", rate: 500e3, given: true, want: refused},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			got, err := rtlRate(test.rate, test.given)
			if test.want == refused {
				if err == nil || !strings.Contains(err.Error(), "outside its range") {
					t.Errorf("got %v, %v; want a refusal", got, err)
				}
				return
			}
			if got != test.want || err != nil {
				t.Errorf("got %v, %v; want %v", got, err, test.want)
			}
		})
	}
}

func TestRTLRateIsAMultipleThatTheChipHas(t *testing.T) {
	random := testenv.Random()
	for range 1000 {
		want := float64(1 + random.IntN(rtlHighRatesUpTo))
		got, err := rtlRate(want, false)
		if err != nil || !isRTLRate(got) || math.Mod(got, want) != 0 {
			t.Fatalf("for %v, got %v, %v; want a multiple that is in range", want, got, err)
		}
		if got != want && got-want > rtlHighRatesAbove {
			t.Fatalf("for %v, got %v, though a lower multiple is in the high range", want, got)
		}
	}
}
