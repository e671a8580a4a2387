package runner

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/runner/internal/plan"
)

func fusedArcs(p *Plan) (names []string) {
	for _, b := range p.Buffers {
		if b.Fused {
			names = append(names, b.Arc)
		}
	}
	return names
}

func TestFusedArcsAreShownAndTakeNoMemory(t *testing.T) {
	r := load(t, par("REAL32", "data.source (a!)", "gain (2, a?, b!)", "gain (3, b?, c!)", "gain (5, c?, d!)", "data.sink (d?)"))
	for _, c := range []struct {
		knobs   Knobs
		fused   string
		buffers int64
	}{
		{Knobs{Scale: 10}, "b c", 2 * 40},
		{Knobs{Scale: 10, Buffers: map[string]int{"c": 3}}, "b", 2*40 + 12},
		{Knobs{Baseline: true}, "", 4 * plan.BaselineBytes},
	} {
		p := mustPlan(t, r, c.knobs)
		m := unpaced(t, p, Streams{In: bytes.NewReader(randomReals(100))})
		if got := strings.Join(fusedArcs(p), " "); got != c.fused || m.MemoryBytes != c.buffers || len(m.BlockShare) != 5-len(fusedArcs(p)) {
			t.Errorf("%+v: fused %q, %d bytes, shares %s", c.knobs, got, m.MemoryBytes, m.BlockShare)
		}
	}
}

func TestEveryStageOfAFusedChainMultiplies(t *testing.T) {
	r := load(t, strings.NewReplacer("silence", "data.source", "discard", "data.sink").Replace(builtinText(t, "gain-chain")))
	in := randomReals(10_007)
	want := slices.Clone(in.Reals())
	for i := range 100 * len(want) {
		want[i%len(want)] *= 1.0001
	}
	for _, k := range everyKnob {
		got, _ := carry(t, r, k, in)
		sameReals(t, fmt.Sprint(k), got, want, 0)
	}
}

// randomChain draws a radio of mostly element-wise blocks, with side branches and loops.
func randomChain(t *rapid.T) string {
	lines, last := []string{"data.source (c[0]!)"}, 0
	for range rapid.IntRange(2, 9).Draw(t, "stages") {
		stage := rapid.SampledFrom([]string{
			"gain (0.7, $0?, $1!)", "gain (-1.3, $0?, $1!)", "squelch (-6, $0?, $1!)", "lowpass (2, 0.2, 5, $0?, $1!)",
			"oscillator (0.01, $1!); mixer ($1?, $0?, $2!)",
			"gaussian.noise (0.1, $1!); gain (2, $1?, $2!); add ($0?, $2?, $3!)",
			"fan.out ($0?, [$1!, $2!]); gain (3, $1?, $3!); delay (70, $2?, $4!); add ($3?, $4?, $5!)",
			"gain (0.5, $4?, $1!); add ($1?, $0?, $2!); fan.out ($2?, [$3!, $5!]); delay (3, $3?, $4!)",
		}).Draw(t, "stage")
		first := last
		for i := 0; strings.Contains(stage, "$"); i++ {
			stage, last = strings.ReplaceAll(stage, fmt.Sprint("$", i), fmt.Sprintf("c[%d]", first+i)), first+i
		}
		lines = append(lines, strings.Split(stage, "; ")...)
	}
	return strings.Replace(par("COMPLEX", append(lines, fmt.Sprintf("data.sink (c[%d]?)", last))...), "CHAN COMPLEX a, b, c, d, e, f, g, h", fmt.Sprintf("[%d]CHAN COMPLEX c", last+1), 1)
}

// The baseline fuses nothing.
func TestFusionChangesNoBit(t *testing.T) {
	in := randomReals(2 * 5000)
	rapid.Check(t, func(draw *rapid.T) {
		r := load(t, randomChain(draw))
		k := Knobs{Scale: rapid.SampledFrom([]int{1, 3, 64, 2500}).Draw(draw, "scale")}
		if rapid.Bool().Draw(draw, "least") {
			var err error
			if k.Buffers, err = mustPlan(t, r, k).plan.Fraction(context.Background(), 256); err != nil {
				draw.Fatal(err)
			}
		}
		want, _ := carry(t, r, Knobs{Baseline: true}, in)
		if got, _ := carry(t, r, k, in); !bytes.Equal(got, want) || len(got) == 0 {
			draw.Errorf("%d bytes differ from the %d without fusion", len(got), len(want))
		}
	})
}

func builtinText(t *testing.T, name string) string {
	all := radios.Builtins()
	i := slices.IndexFunc(all, func(b radios.Builtin) bool { return b.Name == name })
	if i < 0 {
		t.Fatal("no radio", name)
	}
	return all[i].Text
}
