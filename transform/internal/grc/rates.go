package grc

import (
	_ "embed"
	"regexp"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/yamlfile"
)

// BuiltinRates is the table of common stream blocks, as a mapping file.
//
//go:embed rates.yaml
var BuiltinRates string

// Rates holds a row for each block id. One that ends in * covers all with its prefix.
type Rates map[string]row

// A row holds, by column, expressions over a block's parameters. rates.yaml describes them.
type row map[string]string

// Extend adds rows from a mapping file. A key may list several ids.
func (r Rates) Extend(table yamlfile.Node) {
	for _, entry := range table.Entries() {
		for id := range strings.FieldsSeq(entry.Key()) {
			r[id] = readRow(entry)
		}
	}
}

func readRow(n yamlfile.Node) row {
	n.Only("consume", "produce", "item", "vlen", "delay", "variable")
	r := row{}
	for _, column := range n.Entries() {
		r[column.Key()] = column.Text()
	}
	return r
}

// declaration matches the line of a block's comment that gives its row.
var declaration = regexp.MustCompile(`(?m)^crx:\s*(\{.*\})\s*$`)

// find returns the row that a block's comment declares, or else the table's, or else nil.
func (r Rates) find(b *instance) row {
	comment := b.parameters["comment"]
	match := declaration.FindStringSubmatch(comment.text)
	if match == nil {
		return r.byID(b.id)
	}
	var declared row
	file := &source.File{Name: b.name, Text: match[1]}
	err := yamlfile.Read(file, func(n yamlfile.Node) { declared = readRow(n) })
	if err != nil {
		panic(comment.pos.Errorf("cannot read the rates in the comment of %s", b.name).
			Fix("write a line such as crx: {consume: 4, produce: 1, item: complex}"))
	}
	return declared
}

// byID returns the row for an id, or else for its longest prefix, or else nil.
func (r Rates) byID(id string) row {
	found := r[id]
	for n := len(id); found == nil && n > 0; n-- {
		found = r[id[:n]+"*"]
	}
	return found
}
