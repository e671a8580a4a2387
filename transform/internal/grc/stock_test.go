package grc

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/testenv"
)

const installed = "/usr/share/gnuradio/grc/blocks"

// faultyDefinitions give other items than their blocks really have.
var faultyDefinitions = map[string]bool{
	"blocks_multiply_by_tag_value_cc": true,
	"dtv_atsc_field_sync_mux":         true,
	"dtv_atsc_trellis_encoder":        true,
}

// TestStockRowsAgreeWithDefinitions tries every option of every choice that a block's ports may depend on.
func TestStockRowsAgreeWithDefinitions(t *testing.T) {
	if _, err := os.Stat(installed); err != nil {
		testenv.Missing(t, "the block definitions of Debian's gnuradio")
	}
	r := &resolver{library: Library{BlockPath: []string{installed}}, definitions: map[string]*definition{}}
	names := r.newNamespace(&Flowgraph{file: &source.File{}})
	compared := 0
	for _, id := range slices.Sorted(maps.Keys(findDefinitions(r.library.BlockPath))) {
		d := r.definition(id)
		if d == nil {
			t.Errorf("the definition of %s cannot be read", id)
			continue
		}
		b := &instance{name: id, id: id}
		row, isStock := r.library.Rates.find(b)
		if len(d.ports[inputs])+len(d.ports[outputs]) == 0 || faultyDefinitions[id] {
			continue
		}
		if !isStock {
			t.Errorf("%s has no row", id)
			continue
		}
		for _, b.parameters = range choicesOf(d) {
			compared += compareItems(t, &use{instance: b, row: row, isStock: true, names: names}, d)
		}
	}
	if compared < 2000 {
		t.Errorf("only %d ports were compared", compared)
	}
}

// choicesOf returns a block's parameters with each option in turn. Its sizes differ, so that none can be mistaken
// for another.
func choicesOf(d *definition) []parameters {
	sizes := parameters{}
	for name, size := range map[string]string{"vlen": "3", "num_items": "5", "num_streams": "7", "input_size": "11"} {
		if _, has := d.parameters[name]; has {
			sizes[name] = parameter{text: size}
		}
	}
	choices := []parameters{sizes}
	for name, p := range d.parameters {
		if !strings.Contains(name, "type") && p.attributes == nil {
			continue
		}
		for _, option := range p.options {
			choice := maps.Clone(sizes)
			choice[name] = parameter{text: option}
			choices = append(choices, choice)
		}
	}
	return choices
}

func compareItems(t *testing.T, u *use, d *definition) (compared int) {
	for _, s := range []side{inputs, outputs} {
		for port := range d.expand(u, s) {
			defined := d.portType(u, s, port).item()
			stated, fault := u.typeInRow(s, port)
			if defined.Length == 0 || fault != nil && strings.Contains(fault.Message, "cannot work out") {
				continue
			}
			compared++
			if stated.item().Bytes() != defined.Bytes() {
				t.Errorf("%s %v: %s %d is %v, and its definition has %v", u.id, u.parameters, s.item, port, stated, defined)
				return compared
			}
		}
	}
	return compared
}
