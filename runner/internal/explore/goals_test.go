package explore

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func TestStrainIsAtMostOneJustWhereAGoalIsMet(t *testing.T) {
	number := rapid.Map(rapid.IntRange(-40, 40), func(n int) float64 { return float64(n) / 4 })
	rapid.Check(t, func(t *rapid.T) {
		declared := results.BlockMeter{HigherIsBetter: rapid.Bool().Draw(t, "higher")}
		g := goal{meter: declared.Meter("m"), limit: number.Draw(t, "limit")}
		reading := number.Draw(t, "reading")
		m := &results.Meters{BlockMeters: map[string]results.BlockMeter{"m": {Value: reading}}}

		met := reading <= g.limit
		if declared.HigherIsBetter {
			met = reading >= g.limit
		}
		if g.outcome(m).Met != met {
			t.Fatalf("the strain is %v", g.strain(m))
		}
		if unmeasured := g.outcome(&results.Meters{}); unmeasured.Met || unmeasured.Value != nil {
			t.Fatalf("with no reading, got %+v", unmeasured)
		}
	})
}
