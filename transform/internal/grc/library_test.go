package grc_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/transform/internal/grc"
	"github.com/crx-radio/crx/transform/internal/grnet"
)

// networkAmong reads a flowgraph in a folder of other files, which is also where blocks are defined.
func networkAmong(t *testing.T, text string, files map[string]string) (*grnet.Network, error) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	f, err := grc.Read(&source.File{Name: filepath.Join(dir, "f.grc"), Text: text})
	if err != nil {
		t.Fatal(err)
	}
	return f.Network(grc.Library{BlockPath: []string{dir}})
}

const despreader = `
id: mymod_despread
label: Given
label: Twice
parameters:
- {id: kind, dtype: enum, options: [cf, cs], option_attributes: {out: [float, sc16]}}
- {id: chips, dtype: int, default: '4'}
inputs:
- {domain: message, id: reset}
- {dtype: complex, vlen: '${ 2 * chips }'}
outputs:
- {domain: stream, dtype: '${ kind.out }', vlen: '${chips}', multiplicity: '${ chips }'}
`

func TestItemsComeFromTheDefinition(t *testing.T) {
	n, err := networkAmong(t, around("mymod_despread", "kind: cs"), map[string]string{"any.block.yml": despreader})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(n.Streams[0].Takes, " ", n.Streams[1].Item, " ", n.Blocks[1].Unknown.Row)
	if want := "[8]COMPLEX [4]INT mymod_despread: {consume: FILL_IN, produce: FILL_IN, item: int, vlen: 4}"; got != want {
		t.Errorf("got %s", got)
	}
}

// slower has its pads out of order, as Companion numbers them by name.
const slower = `
options: {parameters: {id: slower, generate_options: hb}}
blocks:
- {name: by, id: parameter, parameters: {value: '1'}}
- {name: twice, id: variable, parameters: {value: 2 * by}}
- {name: pad_c, id: pad_sink, parameters: {type: complex}}
- {name: pad_a, id: pad_sink, parameters: {type: message}}
- {name: pad_b, id: pad_sink, parameters: {type: complex}}
- {name: in, id: pad_source, parameters: {type: complex}}
- {name: keep, id: blocks_keep_one_in_n, parameters: {type: complex, n: twice}}
connections:
- [in, '0', keep, '0']
- [keep, '0', pad_b, '0']
- [in, '0', pad_c, '0']
`

func TestHierarchicalBlocksAreOpened(t *testing.T) {
	n, err := networkAmong(t, around("slower", "by: rate / 8000, maxoutbuf: 512"), map[string]string{"Other Name.GRC": slower})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, s := range n.Streams {
		got = append(got, fmt.Sprint(s.Name(), " ", s.Consume, " ", s.Maxoutbuf))
	}
	if want := "from:0->x/keep:0 12 0, x/keep:0->to:0 1 512"; strings.Join(got, ", ") != want {
		t.Errorf("got %q", got)
	}

	endless := strings.Replace(slower, "blocks_keep_one_in_n", "slower", 1)
	_, err = networkAmong(t, around("slower", ""), map[string]string{"slower.grc": endless})
	if !strings.Contains(fmt.Sprint(err), "does not contain itself") {
		t.Errorf("a block within itself gave %v", err)
	}
}

func TestEmbeddedBlocksAreReadAndNotRun(t *testing.T) {
	const opening = "import os; os.abort()\nN = 8\n"
	tests := []struct{ kind, body, want string }{
		{"sync", "gr.sync_block.__init__(self, name='x # (', in_sig=[np.complex64], out_sig=[(np.float32, N)])",
			"takes 1, gives 1 [8]REAL32"},
		{"decim", "self.by = int(k) * 2\ngr.decim_block.__init__(self, 'x',\n [np.complex64], [np.int8], self.by)",
			"takes 6, gives 1 BYTE"},
		{"interp", "super().__init__('x', [np.complex64], [numpy.int16], interp=k + usual)", "takes 1, gives 8 INT16"},
		{"decim", "if k > 2:\n    k = 1\ngr.decim_block.__init__(self, 'x', [np.complex64], [np.int8], k)", "does not state"},
		{"basic", "gr.basic_block.__init__(self, 'x', [np.complex64], [np.int8])", "does not state its rate"},
		{"sync", "gr.sync_block.__init__(self, 'x', [np.complex64], [np.int8])\nself.consume(0, 2)", "Python decides"},
	}
	for _, test := range tests {
		code := fmt.Sprintf("%sclass blk(gr.%s_block):\n    def __init__(self, k=1, usual=5):  # k\n        %s\n",
			opening, test.kind, strings.ReplaceAll(test.body, "\n", "\n        "))
		g, _, err := graph(around("epy_block", "k: '3', _source_code: "+strconv.Quote(code)))
		got := fmt.Sprint(err)
		if err == nil {
			got = ratesOf(g, "x")
		}
		if !strings.Contains(got, test.want) {
			t.Errorf("%s\ngave %s, want %s", code, got, test.want)
		}
	}
}

// counts are expressions that give the size of something in GNU Radio's modules.
var counts = []string{
	"len(firdes.low_pass(1, rate, 1e3, 500))",
	"len(firdes.high_pass(1, rate, 1e3, 333, window.WIN_BLACKMAN))",
	"len(firdes.band_pass(1, rate, 1e3, 3e3, 250, window.WIN_KAISER, 9))",
	"len(firdes.complex_band_pass(1, rate, -1e3, 3e3, 77, window.WIN_BLACKMAN_hARRIS))",
	"len(firdes.band_reject(1, rate, 1e3, 3e3, 700, window.WIN_FLATTOP))",
	"len(firdes.low_pass(1, rate, 1e3, 90, window.WIN_HANN) + firdes.low_pass(1, rate, 1e3, 90, window.WIN_RECTANGULAR))",
	"len(firdes.low_pass(1, rate, 1e3, 90, window.WIN_BARTLETT))",
	"len(filter.firdes.low_pass_2(1, rate, 1e3, 100, 60))",
	"len(firdes.root_raised_cosine(1, 4, 1, 0.35, 44))",
	"len(firdes.gaussian(1, 4, 0.3, 16))",
	"len(window.blackmanharris(512))",
	"digital.constellation_8psk().base().bits_per_symbol()",
	"len(digital.constellation_calcdist(digital.qam_16()[0], digital.qam_16()[1], 4, 1).points())",
	"digital.psk.psk_constellation(8).arity()",
	"digital.header_format_default(digital.packet_utils.default_access_code, 0).header_nbits()",
	"digital.header_format_counter('10101010', 0, 2).header_nbits()",
	"digital.header_format_crc('a', 'b').header_nbits()",
	"gr.sizeof_gr_complex",
}

const printCounts = `
import sys
from gnuradio import digital, filter, gr
from gnuradio.fft import window
from gnuradio.filter import firdes
rate = 48e3
print([eval(text) for text in sys.argv[1:]])
`

func TestModulesAgreeWithGNURadios(t *testing.T) {
	var want []int
	if err := json.Unmarshal(python(t, t.TempDir(), append([]string{"-c", printCounts}, counts...)...), &want); err != nil {
		t.Fatal(err)
	}
	for i, text := range counts {
		g, _ := mustGraph(t, around("blocks_keep_one_in_n", "type: complex, n: "+strconv.Quote(text)))
		if got := g.Arcs[0].Consume.Rate; got != want[i] {
			t.Errorf("%s is %d, and GNU Radio has %d", text, got, want[i])
		}
	}
}
