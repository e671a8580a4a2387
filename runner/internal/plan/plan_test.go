package plan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/testenv"
	"github.com/crx-radio/crx/runner/internal/radiotest"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// greatestLoad returns the busiest core's load, or false if an arc leads to an earlier core.
func (c cutProblem) greatestLoad(coreOf []int) (int64, bool) {
	loads := make([]int64, c.cores)
	for step, load := range c.loads {
		loads[coreOf[step]] += load
	}
	for _, a := range c.arcs {
		if coreOf[a.from] > coreOf[a.to] {
			return 0, false
		}
		// It costs both cores at each boundary that it crosses.
		for boundary := coreOf[a.from]; boundary < coreOf[a.to]; boundary++ {
			loads[boundary] += a.cost
			loads[boundary+1] += a.cost
		}
	}
	return slices.Max(loads), true
}

// bestByBruteForce tries every assignment of steps to cores, or only those in order.
func (c cutProblem) bestByBruteForce(inOrder bool) int64 {
	best := int64(math.MaxInt64)
	coreOf := make([]int, len(c.loads))
	for code := range int(math.Pow(float64(c.cores), float64(len(c.loads)))) {
		for step := range coreOf {
			coreOf[step] = code % c.cores
			code /= c.cores
		}
		if load, forward := c.greatestLoad(coreOf); forward && (!inOrder || slices.IsSorted(coreOf)) {
			best = min(best, load)
		}
	}
	return best
}

func TestCutsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := cutProblem{
			cores: rapid.IntRange(2, 3).Draw(t, "cores"),
			loads: rapid.SliceOfN(rapid.Int64Range(1, 100), 3, 6).Draw(t, "loads"),
		}
		for to := 1; to < len(c.loads); to++ {
			from := rapid.IntRange(0, to-1).Draw(t, "from")
			c.arcs = append(c.arcs, cutArc{from: from, to: to, cost: rapid.Int64Range(0, 20).Draw(t, "cost")})
		}

		// The program gives up on a busy machine, which is its right.
		if exact := c.solveExactly(); exact != nil {
			if load, forward := c.greatestLoad(exact); !forward || load != c.bestByBruteForce(false) {
				t.Fatalf("the program gives %v, with a load of %d; the best is %d", exact, load, c.bestByBruteForce(false))
			}
		}
		ordered := c.solveInOrder()
		if len(ordered) != len(c.loads) || !slices.IsSorted(ordered) {
			t.Fatalf("in order gives %v", ordered)
		}
		load, _ := c.greatestLoad(ordered)
		if c.cores == 2 && load > c.bestByBruteForce(true)+slices.Max(c.cutCosts()) {
			t.Fatalf("in order gives %v, with a load of %d; the best is %d", ordered, load, c.bestByBruteForce(true))
		}
	})
}

func TestPlannerProfilesOnceAndChangesNoRadio(t *testing.T) {
	r := radiotest.Chain(t, "REAL32", "fir (1, [1.0]", "fir (1, [2.0]")
	before := fmt.Sprintf("%+v", *r.Flow)
	profiles := 0
	profile := func(context.Context, *Planner) ([]float64, error) {
		profiles++
		return []float64{1e-9, 1e-6, 1e-6, 1e-9}, nil
	}
	planner, err := NewPlanner(r, Machine{Profile: profile})
	if err != nil {
		t.Fatal(err)
	}
	for scale := 1; scale <= 3; scale++ {
		p, err := planner.Plan(results.Knobs{Scale: scale, Cores: 2})
		if err == nil {
			p, err = p.Again()
		}
		if err != nil || !slices.Equal(p.Parts, []int{0, 0, 1, 1}) {
			t.Fatalf("got %+v, %v", p, err)
		}
	}
	if profiles != 1 || fmt.Sprintf("%+v", *r.Flow) != before {
		t.Errorf("it profiled %d times, or changed the graph", profiles)
	}
}

func TestMachineWithItsOwnCoresIsNotCut(t *testing.T) {
	planner, err := NewPlanner(radiotest.Chain(t, "BYTE", "delay (0"), Machine{Cores: 8})
	if err != nil {
		t.Fatal(err)
	}
	p, err := planner.Plan(results.Knobs{Cores: 2})
	if err != nil || p.Knobs.Cores != 8 || p.Parts != nil {
		t.Errorf("got %+v, %v", p, err)
	}
}
