package reports

import (
	"encoding/xml"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/results"
)

// fixedRandom makes the same noise on every run, as the tests' bounds are statistical.
func fixedRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

// noisy returns a sweep whose readings scatter by 5%, and one time in 20 are twice as slow.
func noisy(random *rand.Rand, throughput float64, repeats int) *Report {
	set := sample("a|b<")
	set.Measurements = nil
	for _, scale := range []int{1, 2, 4, 8} {
		for range repeats {
			slowdown := math.Exp(0.05 * random.NormFloat64())
			if random.IntN(20) == 0 {
				slowdown *= 2
			}
			set.Measurements = append(set.Measurements, measurement(scale, 100, 0.01*slowdown, throughput/slowdown))
		}
	}
	return reportOf(set)
}

func compared(t *testing.T, before, after *Report, l Limits) *Comparison {
	t.Helper()
	c, err := Compare(before, after, l)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestCompareErrorRates(t *testing.T) {
	const (
		trials      = 200
		mostAlarms  = 10  // the default level of significance, 5%
		leastCaught = 196 // 98% of slowdowns by a factor of 1.3
	)
	// With no threshold, only the test stands between noise and an alarm.
	noThreshold := Limits{Thresholds: map[string]float64{"": 0}}
	random := fixedRandom()
	var alarms, caught int
	for range trials {
		same := compared(t, noisy(random, 100, 5), noisy(random, 100, 5), noThreshold)
		if same.Regressed() {
			alarms++
		}
		slower := compared(t, noisy(random, 100, 5), noisy(random, 100/1.3, 5), Limits{})
		if slower.Regressed() {
			caught++
		}
	}
	if alarms > mostAlarms || caught < leastCaught {
		t.Errorf("of %d, %d false alarms and %d slowdowns caught", trials, alarms, caught)
	}
}

func TestHolmAgainstItsDefinition(t *testing.T) {
	p := []float64{0.02, 0.005, 0.015, 0.6}
	holm([]*float64{&p[0], &p[1], &p[2], &p[3]})
	for i, want := range []float64{0.09, 0.04, 0.09, 1} {
		if math.Abs(p[i]-want) > 1e-12 {
			t.Errorf("p[%d] = %v, want %v", i, p[i], want)
		}
	}
}

func TestOneRepeatDecidesNothing(t *testing.T) {
	random := fixedRandom()
	c := compared(t, noisy(random, 100, 1), noisy(random, 10, 1), Limits{})
	if c.Regressed() || !c.Undecided() {
		t.Error(c.Text())
	}
}

func TestComparisonFormats(t *testing.T) {
	random := fixedRandom()
	before := noisy(random, 100, 5)
	after := noisy(random, 50, 5)
	after.set.Header.Machine.Cores = 64
	c := compared(t, before, after, Limits{})

	var junit junitFile
	if err := xml.Unmarshal(c.JUnit(), &junit); err != nil {
		t.Fatalf("%v: %s", err, c.JUnit())
	}
	if junit.Suite.Failures == 0 || junit.Suite.Name != "a|b<" {
		t.Errorf("got %s", c.JUnit())
	}
	markdown := string(c.Markdown())
	for _, want := range []string{`a\|b\<: Regression: throughput`, "different machines"} {
		if !strings.Contains(markdown, want) {
			t.Errorf("no %q in %s", want, markdown)
		}
	}
}

func TestUnlikeMachinesStayApart(t *testing.T) {
	fast := sample("fast")
	slow := sample("slow")
	for i := range slow.Measurements {
		slow.Measurements[i].Repeat = 1
	}
	r := reportOf(results.Merge([]*results.Set{fast, slow}))
	onlyMachineVaries := len(r.varied) == 1 && r.varied[0].Name == "machine"
	if len(r.points) != 12 || !onlyMachineVaries {
		t.Error(r.Text())
	}
}
