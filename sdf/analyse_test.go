package sdf

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/crx-radio/crx/ilp"
	"github.com/crx-radio/crx/internal/multiples"
	"github.com/crx-radio/crx/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// build makes a synchronous graph from rows of from, to, produce, consume, tokens.
func build(actors int, arcs ...[5]int64) *Graph {
	g := &Graph{}
	for i := range actors {
		g.Actors = append(g.Actors, Actor{Name: string(rune('a' + i))})
	}
	for _, a := range arcs {
		g.Arcs = append(g.Arcs, Arc{From: int(a[0]), To: int(a[1]), Produce: []int64{a[2]}, Consume: []int64{a[3]}, Tokens: a[4]})
	}
	return g
}

func analyse(t rapid.TB, g *Graph) *Analysis {
	t.Helper()
	a, err := Analyse(context.Background(), g)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func ExampleAnalyse() {
	g := &Graph{
		Actors: []Actor{{Name: "cd"}, {Name: "dat"}},
		Arcs:   []Arc{{From: 0, To: 1, Produce: []int64{160}, Consume: []int64{147}}},
	}
	a, _ := Analyse(context.Background(), g)
	fmt.Println(a.Rank, a.Repetition, a.Live())
	// Output: 1 [147 160] true
}

// The two graphs of Fayez 2013, section 7.1.3.
func TestDissertationGraphs(t *testing.T) {
	a := analyse(t, build(3, [5]int64{0, 1, 1, 1}, [5]int64{1, 2, 1, 1}, [5]int64{0, 2, 2, 1}))
	if a.Rank != 3 || a.Consistent() {
		t.Fatalf("figure 7.2: rank %d, consistent %v", a.Rank, a.Consistent())
	}
	if c := a.Conflicts[0]; c.Arc != 1 || !slices.Equal(c.Others, []int{0, 2}) || c.Produced.Int64() != 1 || c.Consumed.Int64() != 2 {
		t.Errorf("figure 7.2: conflict %+v", c)
	}
	a = analyse(t, build(3, [5]int64{0, 1, 1, 1}, [5]int64{1, 2, 2, 1}, [5]int64{0, 2, 2, 1}))
	if got := fmt.Sprint(a.Rank, a.Repetition, a.Live()); got != "2 [1 1 2] true" {
		t.Errorf("figure 7.3: got %s", got)
	}
}

func TestRepetitionPast64Bits(t *testing.T) {
	g := build(101)
	for i := range 100 {
		g.Arcs = append(g.Arcs, Arc{From: i, To: i + 1, Produce: []int64{3}, Consume: []int64{1}})
	}
	if got, want := analyse(t, g).Repetition[100], new(big.Int).Exp(big.NewInt(3), big.NewInt(100), nil); got.Cmp(want) != 0 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func gaussRank(rows [][]int64) (rank int) {
	m := make([][]*big.Rat, len(rows))
	for i, row := range rows {
		for _, v := range row {
			m[i] = append(m[i], big.NewRat(v, 1))
		}
	}
	for column := 0; rank < len(m) && column < len(m[0]); column++ {
		at := slices.IndexFunc(m[rank:], func(row []*big.Rat) bool { return row[column].Sign() != 0 })
		if at < 0 {
			continue
		}
		m[rank], m[rank+at] = m[rank+at], m[rank]
		for _, row := range m[rank+1:] {
			factor := new(big.Rat).Quo(row[column], m[rank][column])
			for j := range row {
				row[j].Sub(row[j], new(big.Rat).Mul(factor, m[rank][j]))
			}
		}
		rank++
	}
	return rank
}

func TestRankAgreesWithElimination(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.Int64Range(1, 6).Draw(t, "actors")
		g := build(int(n))
		for range rapid.IntRange(0, 7).Draw(t, "arcs") {
			end, rate := rapid.Int64Range(0, n-1), rapid.Int64Range(0, 2)
			g.Arcs = append(g.Arcs, build(0, [5]int64{end.Draw(t, "from"), end.Draw(t, "to"), rate.Draw(t, "p"), rate.Draw(t, "c")}).Arcs...)
		}
		if got, want := analyse(t, g).Rank, gaussRank(g.Topology()); got != want {
			t.Fatalf("rank %d, want %d", got, want)
		}
	})
}

// consistent draws a connected cyclo-static graph whose rates balance.
func consistent(t *rapid.T, maxActors, maxPhases int) *Graph {
	n := rapid.IntRange(1, maxActors).Draw(t, "actors")
	g := build(n)
	q := rapid.SliceOfN(rapid.Int64Range(1, 4), n, n).Draw(t, "q")
	for i := range g.Actors {
		g.Actors[i].Times = rapid.SliceOfN(rapid.Int64Range(0, 5), 1, maxPhases).Draw(t, "times")
	}
	spread := func(total int64, actor int) []int64 {
		rates := make([]int64, g.Actors[actor].phases())
		for range total {
			rates[rapid.IntRange(0, len(rates)-1).Draw(t, "phase")]++
		}
		return rates
	}
	join := func(from, to int) {
		traffic := q[from] * q[to] / multiples.GCD(q[from], q[to]) * rapid.Int64Range(1, 2).Draw(t, "factor")
		g.Arcs = append(g.Arcs, Arc{
			From: from, To: to, Produce: spread(traffic/q[from], from), Consume: spread(traffic/q[to], to),
			Tokens: rapid.Int64Range(0, traffic+1).Draw(t, "tokens"),
		})
	}
	for i := 1; i < n; i++ {
		join(rapid.IntRange(0, i-1).Draw(t, "parent"), i)
	}
	for range rapid.IntRange(0, 3).Draw(t, "more") {
		join(rapid.IntRange(0, n-1).Draw(t, "from"), rapid.IntRange(0, n-1).Draw(t, "to"))
	}
	return g
}

func TestProgramAgreesWithForest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		if solved, err := analyse(t, consistent(t, 8, 2)).SolveProgram(context.Background(), ilp.Options{}); !solved {
			t.Fatalf("the program's solution differs: %v", err)
		}
	})
}

// play fires single phases in the given steps, and reports whether the
// iteration completed.
func play(g *Graph, q []*big.Int, steps []Step) bool {
	tokens, fired := make([]int64, len(g.Arcs)), make([]int, len(g.Actors))
	for i, a := range g.Arcs {
		tokens[i] = a.Tokens
	}
	goal := func(actor int) int { return int(q[actor].Int64()) * g.Actors[actor].phases() }
	fire := func(actor int) bool {
		phase := fired[actor] % g.Actors[actor].phases()
		for i, a := range g.Arcs {
			if a.To == actor && tokens[i] < a.Consume[phase] {
				return false
			}
		}
		for i, a := range g.Arcs {
			if a.To == actor {
				tokens[i] -= a.Consume[phase]
			}
			if a.From == actor {
				tokens[i] += a.Produce[phase]
			}
		}
		fired[actor]++
		return true
	}
	for _, step := range steps {
		for slices.ContainsFunc(step.Actors, func(a int) bool { return fired[a] < goal(a) }) {
			if !slices.ContainsFunc(step.Actors, func(a int) bool { return fired[a] < goal(a) && fire(a) }) {
				return false
			}
		}
	}
	return true
}

func TestLivenessAndScheduleAgreeWithSimulation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := consistent(t, 5, 3)
		a := analyse(t, g)
		all := Step{}
		for i := range g.Actors {
			all.Actors = append(all.Actors, i)
		}
		if want := play(g, a.Repetition, []Step{all}); a.Live() != want {
			t.Fatalf("live %v, simulation %v", a.Live(), want)
		}
		for i, s := range a.Starved {
			if next := a.Starved[(i+1)%len(a.Starved)]; g.Arcs[s.Arc].To != g.Arcs[next.Arc].From || s.Has >= s.Needs {
				t.Fatalf("not a starved cycle: %v", a.Starved)
			}
		}
		if steps, err := a.Schedule(); a.Live() && (err != nil || !play(g, a.Repetition, steps)) {
			t.Fatalf("schedule %v does not complete: %v", steps, err)
		}
	})
}

func TestLoopBoundsTheScale(t *testing.T) {
	g := build(3, [5]int64{0, 1, 2, 2}, [5]int64{1, 2, 2, 2, 9}, [5]int64{2, 1, 2, 2})
	steps, err := analyse(t, g).Schedule()
	if got := fmt.Sprint(steps, err); got != "[{[0] false 0} {[2 1] true 4}] <nil>" {
		t.Errorf("got %s", got)
	}
}
