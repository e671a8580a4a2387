package grc_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/transform/flow"
	"github.com/crx-radio/crx/transform/internal/grc"
	"github.com/crx-radio/crx/transform/internal/grnet"
)

// networkOf reads a flowgraph with no block definitions, as on a machine without GNU Radio.
func networkOf(text string) (*grnet.Network, error) {
	f, err := grc.Read(&source.File{Name: "f.grc", Text: text})
	if err != nil {
		return nil, err
	}
	return f.Network(grc.Library{IsSealed: true})
}

func graph(text string) (*flow.Graph, []string, error) {
	network, err := networkOf(text)
	if err != nil {
		return nil, nil, err
	}
	g, err := network.Graph(context.Background())
	return g, network.Notes, err
}

func mustGraph(t *testing.T, text string) (*flow.Graph, []string) {
	t.Helper()
	g, notes, err := graph(text)
	if err != nil {
		t.Fatal(err)
	}
	return g, notes
}

// ratesOf describes a node's firing, as in "takes 4, gives 1 COMPLEX".
func ratesOf(g *flow.Graph, name string) string {
	var words []string
	for _, n := range g.Nodes {
		if n.Name != name {
			continue
		}
		for _, arc := range n.In {
			words = append(words, fmt.Sprint("takes ", g.Arcs[arc].Consume.Rate))
		}
		for _, index := range n.Out {
			arc := g.Arcs[index]
			word := fmt.Sprintf("gives %d %s", arc.Produce.Rate, arc.Item)
			if arc.Produce.Initial > 0 {
				word += fmt.Sprint(" after ", arc.Produce.Initial)
			}
			if arc.Variable() {
				word += " or so"
			}
			words = append(words, word)
		}
	}
	return strings.Join(words, ", ")
}

// around returns a flowgraph with a block x between a source and a sink.
func around(id, parameters string) string {
	return fmt.Sprintf(`
blocks:
- {name: rate, id: variable, parameters: {value: 48e3}}
- {name: ring, id: variable, parameters: {value: ring + 1}}
- {name: probe, id: variable_function_probe, parameters: {value: '1'}}
- {name: named, id: variable_constellation, parameters: {type: 8psk}}
- {name: sized, id: variable_constellation, parameters: {const_points: 'digital.qam_16()[0]'}}
- {name: listed, id: variable_constellation, parameters: {const_points: '[-1-1j, -1+1j, 1+1j, 1-1j]'}}
- {name: from, id: blocks_null_source, parameters: {type: complex}}
- {name: x, id: %s, parameters: {%s}}
- {name: to, id: blocks_null_sink}
connections:
- [from, '0', x, '0']
- [x, '0', to, '0']
`, id, parameters)
}

func TestRates(t *testing.T) {
	tests := []struct{ id, parameters, want string }{
		{"fir_filter_xxx", "type: fcc, decim: rate / 8000", "takes 6, gives 1 COMPLEX"},
		{"rational_resampler_xxx", "type: fff, interp: 44100, decim: rate", "takes 160, gives 147 REAL32"},
		{"blocks_repack_bits_bb", "k: 8, l: 6", "takes 3, gives 4 BYTE"},
		{"blocks_stream_to_vector", "type: short, num_items: 4, vlen: 2", "takes 4, gives 1 [8]INT16"},
		{"blocks_delay", "type: int, delay: 5", "takes 1, gives 1 INT after 5"},
		{"digital_clock_recovery_mm_xx", "type: float, omega: 2.5", "takes 5, gives 2 REAL32 or so"},
		{"soapy_anything", "type: fc32", "takes 1, gives 1 COMPLEX"},
		{"digital_constellation_soft_decoder_cf", "constellation: named", "takes 1, gives 3 REAL32"},
		{"digital_constellation_soft_decoder_cf", "constellation: sized", "takes 1, gives 4 REAL32"},
		{"digital_constellation_soft_decoder_cf", "constellation: listed", "takes 1, gives 2 REAL32"},
		// A comment wins over the table.
		{"blocks_copy", `n: 3, comment: "mine\ncrx: {consume: n, item: byte}"`, "takes 3, gives 1 BYTE"},
	}
	for _, test := range tests {
		g, notes := mustGraph(t, around(test.id, test.parameters))
		if got := ratesOf(g, "x"); got != test.want || notes != nil {
			t.Errorf("%s {%s} %s, with notes %q; want %s", test.id, test.parameters, got, notes, test.want)
		}
	}
}

func TestFineRatioIsRounded(t *testing.T) {
	// The convergents of π go on from 104348/33215 to 208341/66317, which is too fine.
	g, notes := mustGraph(t, around("pfb_arb_resampler_xxx", "type: ccf, rrate: 3.141592653589793"))
	if got := ratesOf(g, "x"); got != "takes 33215, gives 104348 COMPLEX" {
		t.Errorf("it %s", got)
	}
	if len(notes) != 1 || !strings.Contains(notes[0], "the ratio of x is rounded") {
		t.Errorf("the notes are %q", notes)
	}
}

const indirect = `
blocks:
- {name: from, id: blocks_null_source, parameters: {type: float}}
- {name: skipped, id: unheard_of, states: {state: bypassed}}
- {name: there, id: virtual_sink, parameters: {stream_id: s}}
- {name: here, id: virtual_source, parameters: {stream_id: s}}
- {name: nowhere, id: virtual_source, parameters: {stream_id: t}}
- {name: idle, id: unheard_of, states: {state: disabled}}
- {name: to, id: blocks_null_sink}
connections:
- [from, '0', skipped, '0']
- [skipped, '0', there, '0']
- [here, '0', to, '1']
- [nowhere, '0', to, '2']
- [from, '0', idle, '0']
- {src_blk_id: from, src_port_id: '1', snk_blk_id: to, snk_port_id: '0'}
- [to, freq, from, cmd]
`

func TestOnlyRealStreamsAreArcs(t *testing.T) {
	g, notes := mustGraph(t, indirect)
	var arcs []string
	for _, arc := range g.Arcs {
		arcs = append(arcs, arc.Name)
	}
	if !slices.Equal(arcs, []string{"from:0->to:1", "from:1->to:0"}) || len(g.Nodes) != 2 {
		t.Errorf("%d nodes have the arcs %q", len(g.Nodes), arcs)
	}
	if len(notes) != 1 || !strings.HasPrefix(notes[0], "1 message connection set aside") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestWithLeavesTheOriginal(t *testing.T) {
	text := around("blocks_keep_one_in_n", "type: float, n: rate / 1000")
	original, err := grc.Read(&source.File{Name: "f.grc", Text: text})
	if err != nil {
		t.Fatal(err)
	}
	changed, err := original.With(map[string]string{"rate": "8000"})
	if err != nil {
		t.Fatal(err)
	}
	for f, want := range map[*grc.Flowgraph]int{changed: 8, original: 48} {
		network, err := f.Network(grc.Library{})
		if err != nil {
			t.Fatal(err)
		}
		if got := int(network.Streams[0].Consume); got != want {
			t.Errorf("it keeps one in %d, want %d", got, want)
		}
	}
	_, err = original.With(map[string]string{"rat": "1"})
	if !strings.Contains(fmt.Sprint(err), "did you mean rate?") {
		t.Errorf("a misspelt variable gave %v", err)
	}
}

func TestFaults(t *testing.T) {
	repeat := func(times string) string { return around("blocks_repeat", "type: float, interp: "+times) }
	tests := []struct{ text, want string }{
		{"a: 1", "not a GNU Radio Companion flowgraph"},
		{"blocks: [{name: a, id: b}, {name: a, id: c}]", "two enabled blocks are named a"},
		{indirect + "- [from, '0', to]", "a connection needs two blocks"},
		{indirect + "- [from, '0', lost, '0']", "there is no block named lost"},
		{indirect + "- [from, '2', to, '0']", "to:0 is fed by both from:1 and from:2"},
		{strings.Replace(indirect, "[from, '0', skipped", "[here, '0', skipped", 1), "to:1 is fed by a ring"},
		{around("mine", ""), "the rates of mine are not known"},
		{around("mine", "comment: 'crx: {eat: 1}'"), "cannot read the rates in the comment of x"},
		{around("blocks_copy", "type: text"), `the items of x are of unknown type "text"`},
		{repeat("0"), "the produce of x is not a number above 0"},
		{repeat("2**30 - 0.5"), "a firing of x moves over 2^30 items"},
		{repeat("ring"), "in the variable ring, ring is defined by itself"},
		{repeat("probe"), "probe is an object that only Python can build"},
		{repeat("lost"), "lost is no variable of the flowgraph"},
	}
	for _, test := range tests {
		_, _, err := graph(test.text)
		message := fmt.Sprint(err)
		if !strings.HasPrefix(message, "f.grc:") || !strings.Contains(message, test.want) {
			t.Errorf("want %q, got %v", test.want, err)
		}
	}
}

// FuzzRead holds that every arc that is read has rates and a size.
func FuzzRead(f *testing.F) {
	f.Add(indirect)
	f.Add(around("rational_resampler_xxx", "type: fff, interp: 44100, decim: rate"))
	f.Add(around("mine", `n: 0.3, comment: "crx: {consume: n, vlen: n, delay: listed, item: byte}"`))
	f.Add(around("blocks_copy", "type: float, vlen: 0.0001"))
	f.Fuzz(func(t *testing.T, text string) {
		g, _, err := graph(text)
		if err != nil {
			return
		}
		for _, arc := range g.Arcs {
			if min(arc.Produce.Rate, arc.Consume.Rate, arc.Item.Bytes()) < 1 || arc.Produce.Initial < 0 {
				t.Errorf("%+v", arc)
			}
		}
	})
}
