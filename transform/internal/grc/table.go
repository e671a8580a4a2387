package grc

import (
	"embed"
	"io/fs"
	"maps"
	"regexp"
	"strings"
	"sync"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/yamlfile"
)

// Rates holds a user's row for each block id. One that ends in * covers all with its prefix.
type Rates map[string]row

// A row holds, by column, expressions over a block's parameters. docs/flowgraphs.md describes them.
type row map[string]string

var columns = []string{
	"consume", "produce", "variable", "gated", "loose", "unknown",
	"item", "vlen", "takes", "takes_vlen",
	"delay", "skip", "history", "needs", "multiple", "aligned", "steps", "declared",
	"tag", "packet", "streaming", "pdu", "marks", "scales", "tags",
	"clock", "hardware", "expects",
	"display", "hierarchical", "unlimited", "value", "like",
}

// Extend adds rows from a mapping file. A key may list several ids.
func (r Rates) Extend(table yamlfile.Node) {
	for _, entry := range table.Entries() {
		for id := range strings.FieldsSeq(entry.Key()) {
			r[id] = readRow(entry)
		}
	}
}

func readRow(n yamlfile.Node) row {
	n.Only(columns...)
	r := row{}
	for _, column := range n.Entries() {
		r[column.Key()] = column.Text()
	}
	return r
}

//go:embed blocks/*.yaml
var stockFiles embed.FS

// A stockTable describes the blocks that come with GNU Radio.
type stockTable struct {
	rows Rates
	// names holds expressions that several rows share. Each is worked out for the block that uses it.
	names map[string]string
}

// stock is read when the first flowgraph is, as most specs never need it.
var stock = sync.OnceValue(func() stockTable {
	t := stockTable{rows: Rates{}, names: map[string]string{}}
	paths, _ := fs.Glob(stockFiles, "blocks/*.yaml") // the pattern is valid, and the files are in the program
	for _, path := range paths {
		text, _ := stockFiles.ReadFile(path)
		err := yamlfile.Read(&source.File{Name: path, Text: string(text)}, func(root yamlfile.Node) {
			t.rows.Extend(root.Get("grc"))
			for _, entry := range root.Get("names").Entries() {
				t.names[entry.Key()] = entry.Text()
			}
		})
		if err != nil {
			panic("a built-in table is faulty: " + err.Error())
		}
	}
	return t
})

// declaration matches the line of a block's comment that gives its row.
var declaration = regexp.MustCompile(`(?m)^crx:\s*(\{.*\})\s*$`)

// declaredRow returns the row that a block's comment gives, or nil.
func declaredRow(b *instance) row {
	comment := b.parameters["comment"]
	match := declaration.FindStringSubmatch(comment.text)
	if match == nil {
		return nil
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

// find returns a block's row, or nil, and whether that is from the stock table.
func (r Rates) find(b *instance) (found row, isStock bool) {
	found = declaredRow(b)
	if found == nil && b.id == embeddedBlock {
		found = r[b.name] // as they all have one id
	}
	if found == nil {
		found, isStock = r.byID(b.id)
	}
	return r.inherit(found), isStock
}

// byID returns the row for an id, or else for its longest prefix, or else for the name that it has now.
func (r Rates) byID(id string) (found row, isStock bool) {
	var keys []string
	for _, name := range append([]string{id}, laterNames(id)...) {
		keys = append(keys, name)
		for n := len(name); n > 0; n-- {
			keys = append(keys, name[:n]+"*")
		}
	}
	for _, key := range keys {
		if r[key] != nil {
			return r[key], false
		}
		if stock().rows[key] != nil {
			return stock().rows[key], true
		}
	}
	return nil, false
}

// laterNames returns what a block of GNU Radio 3.6 may have been called since. In 3.7 the
// prefixes gr and blks2 gave way to the names of modules.
func laterNames(id string) []string {
	prefix, rest, _ := strings.Cut(id, "_")
	if prefix != "gr" && prefix != "blks2" {
		return nil
	}
	return []string{"blocks_" + rest, "analog_" + rest, "digital_" + rest, "fec_" + rest, rest}
}

// inherit fills in a row from the one that it is like.
func (r Rates) inherit(own row) row {
	const longestChain = 10 // which also ends a ring
	for range longestChain {
		if own["like"] == "" {
			break
		}
		base, _ := r.byID(own["like"])
		merged := row{}
		maps.Copy(merged, base)
		maps.Copy(merged, own)
		merged["like"] = base["like"]
		own = merged
	}
	return own
}
