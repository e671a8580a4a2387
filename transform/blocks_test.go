package transform

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crx-radio/crx/radios/block"
)

// register adds a block that does nothing, at one item a firing.
func register(b block.Block) {
	b.Configure = func(block.Config) (block.Design, error) {
		return block.Design{New: block.Stateless(func(*block.Firing) {})}, nil
	}
	block.Register(b)
}

// registerChain adds a block with one input and one output, that opens into others.
func registerChain(name string, parts []string) {
	block.Register(block.Block{
		Name:    name,
		Inputs:  block.In(block.Any),
		Outputs: block.Out(block.Any),
		Traits:  block.Traits{Chain: parts},
	})
}

// registerClock adds a sink with a clock, and with a parameter of each shape.
func registerClock(name string, traits block.Traits) {
	register(block.Block{
		Name:   name,
		Inputs: block.In(block.Any),
		Traits: traits,
		Parameters: []block.Parameter{
			{Name: "rate", Max: 1e6, Optional: true, Default: 100},
			{Name: "title", Kind: block.Text, Optional: true},
			{Name: "rates", Array: true, Optional: true},
		},
	})
}

func init() {
	register(block.Block{
		Name:    "test.kinds",
		Outputs: block.Out(block.Any),
		Parameters: []block.Parameter{
			{Name: "title", Kind: block.Text},
			{Name: "z", Kind: block.ComplexNumber, Min: -200, Max: 200},
			{Name: "shape", Kind: block.Choice, Choices: "sine square", Optional: true, DefaultText: "square"},
			{Name: "taps", Kind: block.ComplexNumber, Array: true, Min: -9, Max: 9, Optional: true},
		},
	})

	registerChain("test.chain", []string{"differential.encoder", "differential.decoder"})
	registerChain("test.chain.lost", []string{"differential.encoder", "lost"})
	registerChain("test.chain.empty", []string{})
	registerChain("test.chain.nested", []string{"test.chain"})
	registerChain("test.chain.sink", []string{"discard", "differential.decoder"})
	registerChain("test.chain.source", []string{"data.source"})
	registerChain("test.chain.gain", []string{"gain"})
	registerChain("test.chain.join", []string{"add"})

	registerClock("test.clock", block.Traits{Clock: "rate"})
	registerClock("test.clock.symbolic", block.Traits{Clock: "rate", Symbolic: true})
	registerClock("test.clock.lost", block.Traits{Clock: "lost"})
	registerClock("test.clock.text", block.Traits{Clock: "title"})
	registerClock("test.clock.array", block.Traits{Clock: "rates"})

	register(block.Block{Name: "test.portless"})
	register(block.Block{
		Name:       "test.portless.clock",
		Parameters: []block.Parameter{{Name: "rate", Max: 1}},
		Traits:     block.Traits{Clock: "rate"},
	})
}

// kinds returns a radio that gives test.kinds some arguments, which may use two constants.
func kinds(arguments string) string {
	spec := par("BYTE", "test.kinds ("+arguments+", a!)", "discard (a?)")
	const constants = "VAL []BYTE name IS \"named\":\nVAL COMPLEX turn IS [0.0, -1.0]:\n"
	return strings.Replace(spec, "PROC", constants+"PROC", 1)
}

func TestKindsOfArgument(t *testing.T) {
	tests := []struct{ arguments, want string }{
		{`"plain", [1.5, -2.0], "sine"`, `"plain" (1.5-2i) sine []`},
		{`name, turn`, `"named" (0-1i) square []`},
		{`"", 3`, `"" (3+0i) square []`},
		{`"x", [1, 2]`, `"x" (1+2i) square []`},
		{`"*"a*", b!*n\ é", 0.5`, `"\"a\", b!\n\\ é" (0.5+0i) square []`},
		{`"x", 0, "sine", [turn, turn]`, `"x" (0+0i) sine [(0-1i) (0-1i)]`},
		{`"x", 0, "sine", [[1.0, 2.0], [3.0, 4.0]]`, `"x" (0+0i) sine [(1+2i) (3+4i)]`},
	}
	for _, test := range tests {
		r, err := radio("r.occ", kinds(test.arguments), Options{})
		if err != nil {
			t.Errorf("%s: %v", test.arguments, err)
			continue
		}
		c := r.Flow.Nodes[0].Config
		got := fmt.Sprintf("%q %v %s %v", c.Text("title"), c.Complex("z"), c.Text("shape"), c.Complexes("taps"))
		if got != test.want {
			t.Errorf("%s: got %s, want %s", test.arguments, got, test.want)
		}
	}
}

// checkFault holds that a spec is refused with a message that names its file.
func checkFault(t *testing.T, spec, want string) {
	t.Helper()
	_, err := radio("r.occ", spec, Options{})
	message := fmt.Sprint(err)
	if !strings.HasPrefix(message, "r.occ:") || !strings.Contains(message, want) {
		t.Errorf("want %q, got %v", want, err)
	}
}

func TestWrongKindOfArgument(t *testing.T) {
	tests := []struct{ arguments, want string }{
		{`7, 0`, "title of test.kinds is a string, and this is a whole number"},
		{`[1.5, 2.0], 0`, "title holds 1.5; it must be a string"},
		{`turn, 0`, "title holds -1; it must be a string"},
		{`"x", "ab"`, "z of test.kinds is a complex number, and this is [2]BYTE"},
		{`"x", a?`, "z of test.kinds is a complex number, and this is CHAN"},
		{`"x", [1, 2, 3]`, "z has 3 numbers; it must be a complex number"},
		{`"x", [1, 201]`, "z is 201; it must be a complex number with parts from -200 to 200"},
		{`"x", 0, 1`, "shape of test.kinds is a string, and this is a whole number"},
		{`"x", 0, "saw"`, `shape is "saw"; it must be one of "sine", "square"`},
		{`"x", 0, "sine square"`, `shape is "sine square"; it must be one of`},
		{`"x", 0, ""`, `shape is ""; it must be one of`},
	}
	for _, test := range tests {
		checkFault(t, kinds(test.arguments), test.want)
	}
	checkFault(t, par("REAL32", `gain ("2", a?, b!)`), "factor of gain is a number, and this is [1]BYTE")
}

func through(name string) string {
	return par("BYTE", "data.source (a!)", name+" (a?, b!)", "discard (b?)")
}

func TestChainOpens(t *testing.T) {
	r := mustRadio(t, "r.occ", through("test.chain"), Options{})
	var names []string
	for _, n := range r.Flow.Nodes {
		names = append(names, n.Name)
	}
	want := []string{"data.source", "test.chain/differential.encoder", "test.chain/differential.decoder", "discard"}
	if !slices.Equal(names, want) || len(r.Graph.Actors) != 3 {
		t.Errorf("stage 1 has %v, and stage 2 has %q", r.Graph.Actors, names)
	}
}

func TestFaultyChains(t *testing.T) {
	tests := []struct{ name, want string }{
		{"test.chain.lost", "opens into lost, which is not a registered block"},
		{"test.chain.nested", "opens into test.chain, which is not a registered block with a Configure"},
		{"test.chain.empty", "test.chain.empty has a Chain that names no block"},
		{"test.chain.sink", "test.chain.sink/discard has 1 input and 1 output, which do not suit the block discard"},
		{"test.chain.source", "do not suit the block data.source"},
		{"test.chain.gain", "opens into gain, which needs arguments"},
		{"test.chain.join", "do not suit the block add"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) { checkFault(t, through(test.name), test.want) })
	}
}

func into(name string) string { return par("BYTE", "data.source (a!)", name+" (a?)") }

func TestClockOfASink(t *testing.T) {
	for _, name := range []string{"test.clock", "test.clock.symbolic"} {
		r := mustRadio(t, "r.occ", into(name), Options{})
		if rate := r.Flow.Nodes[1].Rate; rate != 100 {
			t.Errorf("%s keeps %v items a second", name, rate)
		}
	}
}

func TestFaultyClocks(t *testing.T) {
	tests := []struct{ name, want string }{
		{"test.clock.lost", "the clock of test.clock.lost is lost, which is not one of its parameters"},
		{"test.clock.text", "the clock of test.clock.text is title, which is not a number"},
		{"test.clock.array", "the clock of test.clock.array is rates, which is not a number"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) { checkFault(t, into(test.name), test.want) })
	}
}

func TestBlockWithNoPorts(t *testing.T) {
	checkFault(t, par("BYTE", "test.portless.clock (1)"), "has a clock, but no channel")

	e := Export{Radio: mustRadio(t, "r.occ", par("BYTE", "test.portless ()"), Options{}), Scale: 1}
	if missing := e.Missing("ptolemy"); !slices.Equal(missing, []string{"test.portless"}) {
		t.Errorf("the model lacks %q", missing)
	}
	err := e.Write(io.Discard, "grc")
	if !strings.Contains(fmt.Sprint(err), "the radio has no streams") {
		t.Errorf("writing a flowgraph gave %v", err)
	}
}

// ownAdd has a PROC of its own with the name of a built-in block, and which subtracts.
const ownAdd = `#INCLUDE "crx.module"
PROC add (CHAN REAL32 a?, b?, out!)
  WHILE TRUE
    REAL32 x, y:
    SEQ
      a ? x
      b ? y
      out ! x - y
:
PROC radio ()
  CHAN REAL32 a, b, c, d:
  PAR
    data.source (a!)
    fan.out (a?, [b!, c!])
    add (b?, c?, d!)
    data.sink (d?)
:
`

func TestOwnProcessHasNoBuiltinCounterpart(t *testing.T) {
	// A relay-style process may be named add too, but not rrc.interpolate.
	for _, name := range []string{"add", "rrc.interpolate"} {
		e := Export{Radio: mustRadio(t, "r.occ", strings.ReplaceAll(ownAdd, "add", name), Options{})}
		for _, format := range []string{"grc", "ptolemy"} {
			if missing := e.Missing(format); !slices.Equal(missing, []string{name}) {
				t.Errorf("with a PROC %s, %s lacks %q", name, format, missing)
			}
		}
	}
}

func TestMappingGivesCounterparts(t *testing.T) {
	path := filepath.Join(t.TempDir(), "m.yaml")
	writeFile(t, path, `to-grc:
  add: {block: blocks_sub_xx, type: "${type}"}
  data.sink: {block: my_sink}
`)
	flowgraph := func(o Options) string {
		var text strings.Builder
		e := Export{Radio: mustRadio(t, "r.occ", ownAdd, o), Scale: 2}
		if err := e.Write(&text, "grc"); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	mapped := flowgraph(Options{Mappings: []string{path}})
	plain := flowgraph(Options{}) // which the mapping must not have reached
	for _, id := range []string{"id: blocks_sub_xx", "id: my_sink"} {
		if !strings.Contains(mapped, id) || strings.Contains(plain, id) {
			t.Errorf("%q should be in only the first of\n%s\n%s", id, mapped, plain)
		}
	}
}
