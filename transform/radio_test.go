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
	transmitter = [][]int64{{1, -1, 0, 0, 0, 0}, {0, 1, -1, 0, 0, 0}, {0, 0, 1, -1, 0, 0}, {0, 0, 0, 2, -2, 0}, {0, 0, 0, 0, 2, -2}}
	receiver    = [][]int64{{2, -2, 0, 0, 0, 0}, {0, 2, -2, 0, 0, 0}, {0, 0, 1, -1, 0, 0}, {0, 0, 0, 1, -1, 0}, {0, 0, 0, 0, 1, -1}}
)

func TestFirstStageMatrices(t *testing.T) {
	for name, want := range map[string][][]int64{"dbpsk-tx": transmitter, "dbpsk-rx": receiver, testenv.Shared(t, "specs/relay-tx.occ"): transmitter} {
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
	swapped := generator + "PROC dataSrc" + strings.NewReplacer("excessBw", "gaussGain", "gaussGain", "excessBw").Replace(rest)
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
	if _, err := radio("r.occ", text, Options{}); err == nil || !strings.Contains(err.Error(), "basebandScaler is on the signal path") ||
		!strings.Contains(err.Error(), "nearest block is basebandScale;") {
		t.Errorf("got %v", err)
	}
	path := filepath.Join(t.TempDir(), "m.yaml")
	if err := os.WriteFile(path, []byte("processes:\n  basebandScaler: {block: gain, args: [2 * bbGain]}\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got := argumentsOf(mustRadio(t, "r.occ", text, Options{Mappings: []string{path}}), "basebandScaler"); got != "[[2.6]]" {
		t.Errorf("basebandScaler has %s", got)
	}
}

// par wraps the lines of a PAR, over channels a to f, in a radio.
func par(item string, lines ...string) string {
	return fmt.Sprintf("#INCLUDE \"crx.module\"\nPROC radio ()\n  CHAN %s a, b, c, d, e, f:\n  PAR\n    %s\n:\n", item, strings.Join(lines, "\n    "))
}

func TestFaults(t *testing.T) {
	for want, text := range map[string]string{
		"puts 2 on d for every 1 that add takes from it": par("COMPLEX", "gaussian.noise (1, a!)", "fan.out (a?, [b!, c!])",
			"rrc.interpolate (2, 0.5, c?, d!)", "add (b?, d?, e!)", "discard (e?)"),
		"the loop add → fan.out → gain → add is starved": par("REAL32", "data.source (a!)", "add (a?, e?, b!)", "fan.out (b?, [c!, d!])",
			"gain (0.5, d?, e!)", "data.sink (c?)"),
		"gain writes b, which nothing reads":                       par("REAL32", "data.source (a!)", "gain (2, a?, b!)"),
		"gain reads a, which nothing writes":                       par("REAL32", "gain (2, a?, b!)", "discard (b?)"),
		"rf.out needs COMPLEX on a, which carries BYTE":            par("BYTE", "data.source (a!)", "rf.out (1, 1, a?)"),
		"works on REAL32 or COMPLEX items":                         par("BYTE", "data.source (a!)", "gain (2, a?, b!)", "discard (b?)"),
		"roll.off is 2; it must be a number from 0.05 to 1":        par("COMPLEX", "data.source (a!)", "rrc.interpolate (2, 2, a?, b!)", "discard (b?)"),
		"call it as gain (factor, in?, out!)":                      par("REAL32", "gain (a?, b!)"),
		"it is in a SEQ, after a block":                            strings.Replace(par("BYTE", "data.source (a!)", "discard (a?)"), "PAR", "SEQ", 1),
		`is "crx.module" and not "crx.modul"`:                      strings.Replace(par("BYTE", "data.source (a!)"), "module", "modul", 1),
		"in occam that type is REAL32":                             par("FLOAT", "data.source (a!)"),
		"arguments are not named":                                  par("REAL32", "gain (factor=2, a?, b!)"),
		"call it as fan.out (in?, [outs!, …])":                     par("BYTE", "fan.out (a?, b!, c!)"),
		"frequency: as a share of the rate":                        par("COMPLEX", "oscillator (1000, a!)", "discard (a?)"),
		"did you mean gaussian.noise?":                             par("REAL32", "gausian.noise (1, a!)"),
		"a stream is of BYTE, INT16, INT, REAL32 or COMPLEX":       par("BOOL", "data.source (a!)", "discard (a?)"),
		"it is in the library: add #INCLUDE \"crx.module\" at the": strings.SplitN(par("BYTE", "data.source (a!)"), "\n", 2)[1],
	} {
		r, err := radio("r.occ", text, Options{})
		if err == nil {
			err = r.Fault()
		}
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "r.occ:") {
			t.Errorf("want %q, got %v", want, err)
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
		"[{data.source []} {ladder/delay []} {ladder/gain[0] []} {ladder/gain[1] []} {ladder/delay#2 []} {data.sink []}]"
	if got := fmt.Sprint(r.Graph.Actors, r.Expanded.Actors); got != want {
		t.Errorf("got %s", got)
	}
}

func TestPlainProgramIsNoRadio(t *testing.T) {
	text := "PROC add (CHAN INT in?)\n  INT x:\n  in ? x\n:\nPROC main ()\n  CHAN INT c:\n  PAR\n    c ! 1\n    add (c?)\n:\n"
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
