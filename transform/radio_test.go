package transform

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/testenv"
	"github.com/crx-radio/crx/internal/yamlfile"
)

func radio(name, text string, o Options) (*Radio, error) {
	s, err := Load(name, o)
	if text != "" {
		s, err = Read(name, []byte(text), o)
	}
	if err != nil {
		return nil, err
	}
	return s.Radio(context.Background())
}

func mustRadio(t *testing.T, name, text string, o Options) *Radio {
	t.Helper()
	r, err := radio(name, text, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func sharedSpec(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(testenv.Shared(t, "specs/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func ExampleLoad() {
	spec, _ := Load("dbpsk-tx", Options{Set: map[string]string{"samples.per.symbol": "4"}})
	r, _ := spec.Radio(context.Background())
	fmt.Println(r.Graph.Topology()[3], r.Analysis.Repetition)
	// Output: [0 0 0 4 -4 0] [256 1 272 272 2176 8704 8704]
}

func TestRelayVerdicts(t *testing.T) {
	for name, cause := range map[string]string{
		"relay-tx.occ":             "",
		"relay-link.occ":           "",
		"relay-tx-short.occ":       "channelFilter reads 8 values from symbols; dbpskMod writes 7",
		"relay-link-no-writer.occ": "add reads from weak, which no other process writes",
	} {
		text := sharedSpec(t, name)
		s, err := Read(name, []byte(text), Options{})
		if err != nil {
			t.Fatal(err)
		}
		v, err := csp.Check(context.Background(), s.Network, csp.Options{})
		want := csp.DeadlockFree
		if strings.HasPrefix(text, "-- Deadlocks") {
			want = csp.Deadlocks
		}
		if err != nil || v.Outcome != want || strings.Join(v.Causes, "; ") != cause {
			t.Errorf("%s: %v, outcome %v, causes %q", name, err, v.Outcome, v.Causes)
		}
	}
}

// The matrices of Fayez 2013, sections 7.5.1 and 7.5.2.
var (
	transmitter = [][]int64{
		{1, -1, 0, 0, 0, 0},
		{0, 1, -1, 0, 0, 0},
		{0, 0, 1, -1, 0, 0},
		{0, 0, 0, 2, -2, 0},
		{0, 0, 0, 0, 2, -2},
	}
	receiver = [][]int64{
		{2, -2, 0, 0, 0, 0},
		{0, 2, -2, 0, 0, 0},
		{0, 0, 1, -1, 0, 0},
		{0, 0, 0, 1, -1, 0},
		{0, 0, 0, 0, 1, -1},
	}
)

func TestFirstStageMatrices(t *testing.T) {
	relay := testenv.Shared(t, "specs/relay-tx.occ")
	matrices := map[string][][]int64{"dbpsk-tx": transmitter, "dbpsk-rx": receiver, relay: transmitter}
	for name, want := range matrices {
		if diff := cmp.Diff(want, mustRadio(t, name, "", Options{}).Graph.Topology()); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func argumentsOf(r *Radio, node string) string {
	for _, n := range r.Flow.Nodes {
		if n.Name == node {
			return fmt.Sprint(n.Args)
		}
	}
	return "no such node"
}

func TestMetaDataKeepsTheGeneratorsName(t *testing.T) {
	text := sharedSpec(t, "relay-tx.occ")
	generator, rest, _ := strings.Cut(text, "PROC dataSrc")
	swap := strings.NewReplacer("excessBw", "gaussGain", "gaussGain", "excessBw")
	swapped := generator + "PROC dataSrc" + swap.Replace(rest)
	if got := argumentsOf(mustRadio(t, "r.occ", swapped, Options{}), "channelFilter"); got != "[[2] [0.35]]" {
		t.Errorf("channelFilter has %s", got)
	}
	set := Options{Set: map[string]string{"samplingRate2": "1.28M", "excessBw": "0.5"}}
	if got := argumentsOf(mustRadio(t, "r.occ", text, set), "channelFilter"); got != "[[4] [0.5]]" {
		t.Errorf("with --set, channelFilter has %s", got)
	}
}

func TestUnknownProcessAndUserMapping(t *testing.T) {
	text := strings.ReplaceAll(sharedSpec(t, "relay-tx.occ"), "basebandScale", "basebandScaler")
	checkFault(t, text, "basebandScaler is on the signal path")
	checkFault(t, text, "nearest block is basebandScale;")

	path := filepath.Join(t.TempDir(), "m.yaml")
	writeFile(t, path, "processes:\n  basebandScaler: {block: gain, args: [2 * bbGain]}\n")
	r := mustRadio(t, "r.occ", text, Options{Mappings: []string{path}})
	if got := argumentsOf(r, "basebandScaler"); got != "[[2.6]]" {
		t.Errorf("basebandScaler has %s", got)
	}
}

// par wraps the lines of a PAR, over channels a to f, in a radio.
func par(item string, lines ...string) string {
	const spec = `#INCLUDE "crx.module"
PROC radio ()
  CHAN %s a, b, c, d, e, f:
  PAR
    %s
:
`
	return fmt.Sprintf(spec, item, strings.Join(lines, "\n    "))
}

func TestFaults(t *testing.T) {
	tests := []struct{ want, text string }{
		{
			want: "puts 2 on d for every 1 that add takes from it",
			text: par("COMPLEX", "gaussian.noise (1, a!)", "fan.out (a?, [b!, c!])",
				"rrc.interpolate (2, 0.5, c?, d!)", "add (b?, d?, e!)", "discard (e?)"),
		},
		{
			want: "the loop add → fan.out → gain → add is starved",
			text: par("REAL32", "data.source (a!)", "add (a?, e?, b!)", "fan.out (b?, [c!, d!])",
				"gain (0.5, d?, e!)", "data.sink (c?)"),
		},
		{
			want: "gain writes b, which nothing reads",
			text: par("REAL32", "data.source (a!)", "gain (2, a?, b!)"),
		},
		{
			want: "gain reads a, which nothing writes",
			text: par("REAL32", "gain (2, a?, b!)", "discard (b?)"),
		},
		{
			want: "rf.out needs COMPLEX on a, which carries BYTE",
			text: par("BYTE", "data.source (a!)", "rf.out (1, 1, a?)"),
		},
		{
			want: "works on REAL32 or COMPLEX items",
			text: par("BYTE", "data.source (a!)", "gain (2, a?, b!)", "discard (b?)"),
		},
		{
			want: "roll.off is 2; it must be a number from 0.05 to 1",
			text: par("COMPLEX", "data.source (a!)", "rrc.interpolate (2, 2, a?, b!)", "discard (b?)"),
		},
		{
			want: "call it as gain (factor, in?, out!)",
			text: par("REAL32", "gain (a?, b!)"),
		},
		{
			want: "it is in a SEQ, after a block",
			text: strings.Replace(par("BYTE", "data.source (a!)", "discard (a?)"), "PAR", "SEQ", 1),
		},
		{
			want: `is "crx.module" and not "crx.modul"`,
			text: strings.Replace(par("BYTE", "data.source (a!)"), "module", "modul", 1),
		},
		{
			want: "in occam that type is REAL32",
			text: par("FLOAT", "data.source (a!)"),
		},
		{
			want: "arguments are not named",
			text: par("REAL32", "gain (factor=2, a?, b!)"),
		},
		{
			want: "call it as fan.out (in?, [outs!, …])",
			text: par("BYTE", "fan.out (a?, b!, c!)"),
		},
		{
			want: "frequency: as a share of the rate",
			text: par("COMPLEX", "oscillator (1000, a!)", "discard (a?)"),
		},
		{
			want: "did you mean gaussian.noise?",
			text: par("REAL32", "gausian.noise (1, a!)"),
		},
		{
			want: "a stream is of BYTE, INT16, INT, REAL32 or COMPLEX",
			text: par("BOOL", "data.source (a!)", "discard (a?)"),
		},
		{
			want: "it is in the library: add #INCLUDE \"crx.module\" at the",
			text: strings.SplitN(par("BYTE", "data.source (a!)"), "\n", 2)[1],
		},
	}
	for _, test := range tests {
		r, err := radio("r.occ", test.text, Options{})
		if err == nil {
			err = r.Fault()
		}
		if err == nil || !strings.Contains(err.Error(), test.want) || !strings.HasPrefix(err.Error(), "r.occ:") {
			t.Errorf("want %q, got %v", test.want, err)
		}
	}
}

func TestHierarchyOpensInStageTwo(t *testing.T) {
	r := mustRadio(t, "r.occ", `#INCLUDE "crx.module"
PROC ladder (VAL INT n, CHAN REAL32 in?, out!)
  [n + 1]CHAN REAL32 c:
  PAR
    delay (0, in?, c[0]!)
    PAR i = 0 FOR n
      gain (i + 1, c[i]?, c[i + 1]!)
    delay (0, c[n]?, out!)
:
PROC radio ()
  CHAN REAL32 a, b:
  PAR
    data.source (a!)
    ladder (2, a?, b!)
    data.sink (b?)
:
PROC main ()
  radio ()
:`, Options{})
	want := "[{data.source []} {ladder []} {data.sink []}] " +
		"[{data.source []} {ladder/delay []} {ladder/gain[0] []} {ladder/gain[1] []} " +
		"{ladder/delay#2 []} {data.sink []}]"
	if got := fmt.Sprint(r.Graph.Actors, r.Expanded.Actors); got != want {
		t.Errorf("got %s", got)
	}
}

func TestPlainProgramIsNoRadio(t *testing.T) {
	text := "PROC add (CHAN INT in?)\n  INT x:\n  in ? x\n:\n" +
		"PROC main ()\n  CHAN INT c:\n  PAR\n    c ! 1\n    add (c?)\n:\n"
	if r := mustRadio(t, "p.occ", text, Options{}); r != nil {
		t.Errorf("found the radio %v", r.Graph)
	}
}

func FuzzMapping(f *testing.F) {
	f.Add(builtinMapping)
	f.Fuzz(func(t *testing.T, text string) {
		m := newMapping()
		_ = yamlfile.Read(&source.File{Name: "m.yaml", Text: text}, m.extend)
		for name, row := range m.processes {
			if row.block == nil || len(row.args) > len(row.block.Parameters) {
				t.Errorf("accepted a bad row for %s", name)
			}
		}
	})
}
