package domain

import (
	"fmt"
	"slices"
	"testing"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/yamlfile"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/flow"
)

var (
	realItem    = block.Item{Scalar: block.Real, Length: 1}
	complexItem = block.Item{Scalar: block.Complex, Length: 1}
)

// newBlock returns a block that moves one item a firing, with some counterparts.
func newBlock(name string, counterparts ...block.Counterpart) *block.Block {
	return &block.Block{
		Name:         name,
		Counterparts: counterparts,
		Configure: func(block.Config) (block.Design, error) {
			return block.Design{New: block.Stateless(func(*block.Firing) {})}, nil
		},
	}
}

// feeding returns a graph in which a node has an output for each of some sinks.
func feeding(t *testing.T, n *flow.Node, item block.Item, sinks int) *flow.Graph {
	t.Helper()
	g := &flow.Graph{Name: "radio"}
	from := g.Add(n)
	sink := newBlock("sink", block.GNURadio.Counterpart("null", nil))
	for range sinks {
		to := g.Add(&flow.Node{Name: "sink", Block: sink})
		g.Join(&flow.Arc{From: from, To: to, Item: item})
	}
	if err := g.Configure(); err != nil {
		t.Fatal(err)
	}
	return g
}

func readTable(t *testing.T, text string) Table {
	t.Helper()
	table := Table{}
	err := yamlfile.Read(&source.File{Name: "m.yaml", Text: text}, table.Extend)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestChoiceOfCounterpart(t *testing.T) {
	mine := newBlock("mine",
		block.Ptolemy.Counterpart("other_tool", nil),
		block.GNURadio.Counterpart("general", nil),
		block.Counterpart{Tool: block.GNURadio, Only: block.Complex, Steps: []block.Step{{Class: "only"}}},
	)
	tests := []struct {
		name, rows string
		item       block.Item
		want       string
	}{
		{name: "general", rows: "{}", item: realItem, want: "general"},
		{name: "Only beats general", rows: "{}", item: complexItem, want: "only"},
		{name: "a row beats Only", rows: "mine: {block: row}", item: complexItem, want: "row"},
		{name: "a row for two blocks", rows: "other BYTE mine: {block: row}", item: realItem, want: "row"},
		{name: "a row for another type", rows: "mine INT16: {block: row}", item: realItem, want: "general"},
		{
			name: "a typed row beats a general one",
			rows: "mine REAL32: {block: typed}\nmine: {block: row}",
			item: realItem,
			want: "typed",
		},
		{name: "an empty row removes it", rows: "mine: []", item: realItem, want: ""},
	}
	for _, test := range tests {
		g := feeding(t, &flow.Node{Name: "n", Block: mine}, test.item, 1)
		m := readTable(t, test.rows).Translate(block.GNURadio, g, nil)
		if got := m.Blocks[0].Class; got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
		if missing := slices.Contains(m.Missing, "n"); missing != (test.want == "") {
			t.Errorf("%s: Missing is %v", test.name, m.Missing)
		}
	}
}

func TestStepsAreWiredInOrder(t *testing.T) {
	g := feeding(t, &flow.Node{Name: "rx/n", Block: newBlock("mine")}, realItem, 1)
	table := readTable(t, "mine: [{block: a, name: head}, {block: b}, {block: c, name: tail}]")
	m := table.Translate(block.GNURadio, g, nil)

	var got []string
	for _, b := range m.Blocks {
		got = append(got, fmt.Sprintf("%s %s %t", b.Name, b.Class, b.Alone))
	}
	want := []string{"rx_n_head a false", "rx_n b false", "rx_n_tail c false", "sink null true"}
	if !slices.Equal(got, want) {
		t.Errorf("the blocks are %q, want %q", got, want)
	}
	wires := []Wire{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}}
	if !slices.Equal(m.Wires, wires) {
		t.Errorf("the wires are %v, want %v", m.Wires, wires)
	}
}

func TestCopiesShareOneOutput(t *testing.T) {
	tests := []struct {
		copies bool
		tool   block.Tool
		want   []int
	}{
		{copies: true, tool: block.GNURadio, want: []int{0, 0, 0}},
		{copies: false, tool: block.GNURadio, want: []int{0, 1, 2}},
		{copies: true, tool: block.Ptolemy, want: []int{0, 1, 2}}, // a stand-in has every port
	}
	for _, test := range tests {
		splitter := newBlock("splitter", block.GNURadio.Counterpart("split", nil))
		splitter.Traits.Copies = test.copies
		g := feeding(t, &flow.Node{Name: "n", Block: splitter}, realItem, 3)
		var outputs []int
		for _, w := range (Table{}).Translate(test.tool, g, nil).Wires {
			outputs = append(outputs, w.Out)
		}
		if !slices.Equal(outputs, test.want) {
			t.Errorf("%+v: the wires leave %v", test, outputs)
		}
	}
}

func TestFreshNames(t *testing.T) {
	names := namespace{}
	var got []string
	for _, wish := range []string{"rf.out", "rf/out", "rf_out_0", "lambda", "2nd", "…"} {
		got = append(got, names.fresh(wish))
	}
	want := []string{"rf_out", "rf_out_0", "rf_out_0_0", "lambda_0", "x2nd", "x"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
