package runner

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/crx-radio/crx/transform"
)

// through puts a user's PROC mine, given by its body, between a source and a sink.
func through(item, body string) string {
	return fmt.Sprintf(`#INCLUDE "crx.module"
PROC mine (CHAN %[1]s in?, out!)
  %s
:
PROC radio ()
  CHAN %[1]s a, b:
  PAR
    data.source (a!)
    mine (a?, b!)
    data.sink (b?)
:`, item, strings.ReplaceAll(strings.TrimSpace(body), "\n", "\n  "))
}

func TestUsersBlocks(t *testing.T) {
	in := randomReals(4003)
	x := in.Reals()
	var means, thirds, clipped, steps []float32
	for i := range x {
		if i%4 == 3 {
			means = append(means, (x[i-3]+x[i-2]+x[i-1]+x[i])/4)
		}
		if i%3 == 0 {
			thirds = append(thirds, x[i])
		}
		if clipped = append(clipped, max(x[i], 0)); i > 0 {
			steps = append(steps, x[i]-x[i-1])
		}
	}
	for _, c := range []struct {
		rates, body string
		want        []float32
	}{
		{"4 1 0", `
WHILE TRUE
  INITIAL REAL32 sum IS 0.0:
  SEQ
    SEQ i = 0 FOR 4
      REAL32 x:
      SEQ
        in ? x
        sum := sum + x
    out ! sum / 4.0`, means},
		{"3 1 0", `
INITIAL INT phase IS 0:
INITIAL INT total IS 0:
WHILE TRUE
  REAL32 x:
  SEQ
    in ? x
    IF
      phase = 0
        out ! x
      TRUE
        SKIP
    phase, total := (phase + 1) \ 3, total + 1`, thirds},
		{"1 1 0", `
WHILE TRUE
  REAL32 x:
  SEQ
    in ? x
    IF
      x > 0.0
        out ! x
      TRUE
        out ! 0.0`, clipped},
		{"1 1 2", `
SEQ
  out ! 7.0
  out ! 8.0
  WHILE TRUE
    REAL32 x:
    SEQ
      in ? x
      out ! x`, append([]float32{7, 8}, x...)},
		{"1 1 0", `
REAL32 last, x:
SEQ
  in ? last
  WHILE TRUE
    SEQ
      in ? x
      out ! x - last
      last := x`, steps},
	} {
		r := load(t, through("REAL32", c.body))
		if arcs := r.Expanded.Arcs; fmt.Sprint(arcs[0].Consume[0], arcs[1].Produce[0], arcs[1].Tokens) != c.rates {
			t.Errorf("the arcs are %v, want rates and tokens %s, for%s", arcs, c.rates, c.body)
		}
		for _, k := range everyKnob {
			got, _ := carry(t, r, k, in)
			sameReals(t, c.body, got, c.want, 0)
		}
	}
}

func TestUsersBlocksCloseALoop(t *testing.T) {
	r := load(t, `#INCLUDE "crx.module"
PROC add (CHAN COMPLEX a?, b?, out!, back!)
  WHILE TRUE
    COMPLEX x, y:
    SEQ
      PAR
        a ? x
        b ? y
      PAR
        out ! x + y
        back ! x + y
:
PROC turn (CHAN COMPLEX in?, out!)
  INITIAL COMPLEX z IS [1.0, 0.0]:
  WHILE TRUE
    SEQ
      out ! z * [0.0, 0.5]
      in ? z
:
PROC resonator (CHAN COMPLEX in?, out!)
  CHAN COMPLEX back, late:
  PAR
    add (in?, late?, out!, back!)
    turn (back?, late!)
:
PROC radio ()
  CHAN COMPLEX a, b:
  PAR
    data.source (a!)
    resonator (a?, b!)
    data.sink (b?)
:`)
	in := randomReals(600)
	var want []float32
	last := complex64(1)
	for _, z := range in.Complexes() {
		last = z + last*0.5i
		want = append(want, real(last), imag(last))
	}
	got, _ := carry(t, r, Knobs{Scale: 7}, in)
	sameReals(t, "resonator", got, want, 1e-6)
}

func TestBlocksWithoutFixedRatesAreRefused(t *testing.T) {
	for want, body := range map[string]string{
		"test.occ:8:9: what mine reads and writes depends on the data": `
WHILE TRUE
  INT x:
  SEQ
    in ? x
    IF
      x > 0
        out ! x
      TRUE
        SKIP`,
		"test.occ:7:11: what mine reads and writes depends on the data": `
WHILE TRUE
  INT x:
  SEQ
    in ? x
    SEQ i = 0 FOR x
      out ! i`,
		"mine ends, so it is not a block": "INT x:\nSEQ\n  in ? x\n  out ! x",
		"mine does not use a in its loop": "INT x:\nSEQ\n  in ? x\n  WHILE TRUE\n    out ! x",
	} {
		s, err := transform.Read("test.occ", []byte(through("INT", body)), transform.Options{})
		if err == nil {
			_, err = s.Radio(context.Background())
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestFaultInABlockHasItsLine(t *testing.T) {
	r := load(t, through("BYTE", "WHILE TRUE\n  BYTE x:\n  SEQ\n    in ? x\n    out ! 100 / x"))
	_, err := mustPlan(t, r, Knobs{}).Run(context.Background(), Options{Streams: Streams{In: strings.NewReader("ab\x00")}, Unpaced: true})
	if err == nil || !strings.Contains(err.Error(), "test.occ:7:13: division by zero") {
		t.Errorf("got %v", err)
	}
}

func TestRadioInCSPm(t *testing.T) {
	s, err := transform.Load("../docs/examples/engine.csp", transform.Options{Entry: "TXRX", Set: map[string]string{"excessBw": "0.5"}})
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Radio(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := carry(t, r, Knobs{}, []byte("CQ")); string(got) != "CQ" || r.Knobs["bbGain"] != "1.3" || r.Knobs["excessBw"] != "0.5" || r.Notes != nil {
		t.Errorf("got %q, with knobs %v and notes %q", got, r.Knobs, r.Notes)
	}
}
