package domain

import (
	"encoding/hex"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/testenv"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/flow"
)

// filled returns what a setting becomes for a node, in a radio whose knob sample.rate is 48k.
func filled(t *testing.T, n *flow.Node, setting string) string {
	t.Helper()
	n.Block.Counterparts = []block.Counterpart{block.GNURadio.Counterpart("c", block.Settings{"s": setting})}
	g := feeding(t, n, block.Item{Scalar: block.Int16, Length: 4}, 1)
	m := Table{}.Translate(block.GNURadio, g, map[string]string{"sample.rate": "48k"})
	return m.Blocks[0].Settings[0].Value
}

func nodeWith(p block.Parameter, argument []float64) *flow.Node {
	p.Name = "x"
	b := newBlock("mine")
	b.Parameters = []block.Parameter{p}
	return &flow.Node{Name: "n", Block: b, Args: [][]float64{argument}}
}

func TestNumbersInSettings(t *testing.T) {
	tests := []struct {
		number                 float64
		formula, setting, want string
	}{
		{number: 1, setting: "${type} ${vlen} ${unknown}", want: "short 4 ${unknown}"},
		{number: -2, setting: "${x} ** 2", want: "(-2) ** 2"},
		{number: 48001, formula: "sample.rate + 1", setting: "${x}", want: "sample_rate + 1"},
		{number: 48001, formula: "sample.rate + 1", setting: "2 * ${x}", want: "2 * (sample_rate + 1)"},
		// Formulas that another language would round differently, that are wrong, or that use no knob.
		{number: 24000, formula: "sample.rate / 2", setting: "${x}", want: "24000"},
		{number: 7, formula: "sample.rate", setting: "${x}", want: "7"},
		{number: 7, formula: "local", setting: "${x}", want: "7"},
	}
	for _, test := range tests {
		n := nodeWith(block.Parameter{}, []float64{test.number})
		n.Formulas = []string{test.formula}
		if got := filled(t, n, test.setting); got != test.want {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}

func TestClockCountsItems(t *testing.T) {
	n := nodeWith(block.Parameter{}, []float64{48000})
	n.Formulas = []string{"sample.rate"}
	n.Block.Traits.Clock = "x"
	n.Rate = 6000 // bytes, of eight symbols each
	if got := filled(t, n, "${clock}"); got != "(sample_rate) * 0.125" {
		t.Errorf("got %q", got)
	}
}

// python runs a script with some lines on its input, and returns the lines that it prints.
func python(t *testing.T, script string, lines []string) []string {
	t.Helper()
	command := exec.CommandContext(t.Context(), testenv.Program(t, "python3", "python3"), "-X", "utf8", "-c", script)
	command.Stdin = strings.NewReader(strings.Join(lines, "\n") + "\n")
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return strings.Split(strings.TrimSuffix(string(output), "\n"), "\n")
}

func TestPythonReadsComplexNumbers(t *testing.T) {
	single := block.Parameter{Kind: block.ComplexNumber}
	array := block.Parameter{Kind: block.ComplexNumber, Array: true}
	got := python(t, "import sys\nfor line in sys.stdin: print(eval(line))", []string{
		filled(t, nodeWith(single, []float64{1.5, -2}), "2 * ${x}"),
		filled(t, nodeWith(single, []float64{3}), "${x}"),
		filled(t, nodeWith(array, []float64{1, 2, -3, 4e-9}), "[${x}]"),
	})
	want := []string{"(3-4j)", "(3+0j)", "[(1+2j), (-3+4e-09j)]"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// awkwardTexts returns texts with what Python, or a tool's templates, might take for code.
func awkwardTexts() []string {
	pieces := []string{
		`"`, `'`, `"""`, `\`, `\n`, "\n", "\r", "\t", "\x00", "\x7f", "\u0085", "\u2028", "\u2029", "7", " ", "#",
		"${x}", "$x", "{{y}}", "%s", "é", "周波数", "📻", `" + str(1) + "`,
	}
	texts := append([]string{""}, pieces...)
	random := testenv.Random()
	for range 300 {
		var text strings.Builder
		for range random.IntN(8) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		texts = append(texts, text.String())
	}
	return texts
}

func TestPythonReadsTextAsText(t *testing.T) {
	texts := awkwardTexts()
	var literals []string
	for _, text := range texts {
		literal := filled(t, nodeWith(block.Parameter{Kind: block.Text}, block.TextArgument(text)), "${x}")
		if strings.ContainsAny(literal, "${}") {
			t.Errorf("a template would expand %s", literal)
		}
		literals = append(literals, literal)
	}

	// literal_eval refuses anything that is more than a literal.
	const script = "import ast, sys\nfor line in sys.stdin: print(ast.literal_eval(line).encode().hex())"
	read := python(t, script, literals)
	if len(read) != len(texts) {
		t.Fatalf("Python read %d texts of %d", len(read), len(texts))
	}
	for i, text := range texts {
		if read[i] != hex.EncodeToString([]byte(text)) {
			t.Errorf("%q was written %s, and read as the bytes %s", text, literals[i], read[i])
		}
	}
}
