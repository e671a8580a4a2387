package grc_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crx-radio/crx/internal/testenv"
)

// python runs GNU Radio's Python in a folder, which also takes the files that it keeps.
func python(t *testing.T, dir string, args ...string) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), testenv.GNURadio(t), args...)
	command.Dir = dir
	command.Env = append(os.Environ(), "HOME="+dir, "PYTHONUTF8=1")
	var complaints bytes.Buffer
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%v\n%s\n%s", err, output, &complaints)
	}
	return output
}

// compile has grcc make radio.py of a flowgraph whose id is radio, and returns its folder.
func compile(t *testing.T, flowgraph string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "radio.grc"), []byte(flowgraph), 0o600); err != nil {
		t.Fatal(err)
	}
	python(t, dir, testenv.Program(t, "grcc", "gnuradio"), "-o", dir, "radio.grc")
	return dir
}

// measured are blocks whose rates GNU Radio is asked to show, with the types that they take and give.
var measured = []struct{ id, parameters, in, out string }{
	{"fir_filter_xxx", "type: fcc, decim: 6, taps: '[1]'", "float", "complex"},
	{"interp_fir_filter_xxx", "type: fff, interp: 3, taps: '[1, 1, 1]'", "float", "float"},
	{"blocks_keep_m_in_n", "type: float, m: 2, n: 5, offset: 0", "float", "float"},
	{"blocks_repeat", "type: short, interp: 4", "short", "short"},
	{"blocks_integrate_xx", "type: int, decim: 10", "int", "int"},
	{"blocks_repack_bits_bb", "k: 8, l: 6", "byte", "byte"},
	{"blocks_pack_k_bits_bb", "k: 8", "byte", "byte"},
	{"blocks_packed_to_unpacked_xx", "type: short, bits_per_chunk: 2", "short", "short"},
	{"blocks_complex_to_interleaved_short", "vector_output: 'False'", "complex", "short"},
	{"blocks_complex_to_mag", "vlen: 1", "complex", "float"},
}

// measuredItems is how many items each measured block is given: whole firings for all of them.
const measuredItems = 1200

// measuring returns a flowgraph in which each measured block xN writes to the file N.raw.
func measuring() string {
	const states = "states: {state: enabled}"
	var blocks, connections strings.Builder
	for i, m := range measured {
		add := func(name, id, parameters string) {
			fmt.Fprintf(&blocks, "- {name: %s%d, id: %s, parameters: {%s}, %s}\n", name, i, id, parameters, states)
		}
		add("from", "blocks_vector_source_x",
			fmt.Sprintf("type: %s, vector: '[0] * %d', repeat: 'False'", m.in, measuredItems))
		add("x", m.id, m.parameters)
		add("to", "blocks_file_sink", fmt.Sprintf(`type: %s, file: '"%d.raw"', unbuffered: 'True'`, m.out, i))
		fmt.Fprintf(&connections, "- [from%[1]d, '0', x%[1]d, '0']\n- [x%[1]d, '0', to%[1]d, '0']\n", i)
	}
	return "options: {parameters: {id: radio, generate_options: no_gui, run_options: run}, " + states + "}\n" +
		"blocks:\n" + blocks.String() +
		"connections:\n" + connections.String() +
		"metadata: {file_format: 1}\n"
}

func TestGNURadioHasTheSameRates(t *testing.T) {
	text := measuring()
	dir := compile(t, text)
	python(t, dir, "radio.py")

	g, _ := mustGraph(t, text)
	for i, m := range measured {
		in := g.Arcs[2*i]
		out := g.Arcs[2*i+1]
		predicted := measuredItems / in.Consume.Rate * out.Produce.Rate * out.Item.Bytes()
		written, err := os.ReadFile(filepath.Join(dir, fmt.Sprint(i, ".raw")))
		if err != nil {
			t.Fatal(err)
		}
		if len(written) != predicted {
			t.Errorf("%s wrote %d bytes, and its row gives %d", m.id, len(written), predicted)
		}
	}
}

// occamString writes each byte of a text as an escape.
func occamString(text string) string {
	var escaped strings.Builder
	for _, b := range []byte(text) {
		fmt.Fprintf(&escaped, "*#%02X", b)
	}
	return `"` + escaped.String() + `"`
}

// printTexts prints, as JSON, the strings in radio.py that start with "text".
const printTexts = `
import ast, json
constants = [n.value for n in ast.walk(ast.parse(open("radio.py").read())) if isinstance(n, ast.Constant)]
print(json.dumps([c for c in constants if isinstance(c, str) and c.startswith("text")]))
`

func TestCompanionKeepsTextAsText(t *testing.T) {
	// Companion rewrites the names of variables, such as rate, wherever it sees them in code.
	texts := []string{
		`text " rate " 'rate' \`,
		"text\nwith\r\nlines\n% if x:\n## and a tab\t7",
		"text ${x} ${rate} {{y}} <% z %> %s",
		"text é 周波数 📻",
		"text with other line ends \u0085 \u2028 \u2029 \f",
	}
	spec := fmt.Sprintf("#INCLUDE \"crx.module\"\nVAL INT rate IS 1:\nPROC radio ()\n"+
		"  [%d]CHAN BYTE c:\n  CHAN BYTE payload:\n  PAR\n    data.source (payload!)\n    fan.out (payload?, c!)\n",
		len(texts))
	for i, text := range texts {
		spec += fmt.Sprintf("    test.file (%s, c[%d]?)\n", occamString(text), i)
	}
	dir := compile(t, export(t, spec+":\n", 2))

	var compiled []string
	if err := json.Unmarshal(python(t, dir, "-c", printTexts), &compiled); err != nil {
		t.Fatal(err)
	}
	slices.Sort(compiled)
	slices.Sort(texts)
	if diff := cmp.Diff(texts, slices.Compact(compiled)); diff != "" {
		t.Error(diff)
	}
}
