package transform

import (
	_ "embed"
	"maps"
	"sync"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/spelling"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/internal/yamlfile"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/internal/domain"
	"github.com/crx-radio/crx/transform/internal/grc"
)

//go:embed mapping.yaml
var builtinMapping string

// maxMappingBytes is hundreds of times the size of the built-in tables.
const maxMappingBytes = 4 << 20

// tools are those that a mapping file may give counterparts for, each under "to-" and its name.
var tools = []block.Tool{block.GNURadio, block.Ptolemy}

// A mapping is the domain-mapping table (Fayez 2013, section 6.3).
type mapping struct {
	// processes holds the relay-style processes by name, and defaults their meta-data.
	processes map[string]relayRow
	defaults  map[string]float64
	// rates holds the users' rows for GNU Radio's blocks.
	rates grc.Rates
	// counterparts holds the users' rows, which win over the blocks' own Counterparts.
	counterparts map[block.Tool]domain.Table
}

// A relayRow gives the block that a relay-style process stands for, and its arguments.
type relayRow struct {
	block *block.Block
	args  []formula
}

func newMapping() *mapping {
	m := &mapping{
		processes:    map[string]relayRow{},
		defaults:     map[string]float64{},
		rates:        grc.Rates{},
		counterparts: map[block.Tool]domain.Table{},
	}
	for _, tool := range tools {
		m.counterparts[tool] = domain.Table{}
	}
	return m
}

// clone returns a copy that can be extended. The rows are shared, as they never change.
func (m *mapping) clone() *mapping {
	c := &mapping{
		processes:    maps.Clone(m.processes),
		defaults:     maps.Clone(m.defaults),
		rates:        maps.Clone(m.rates),
		counterparts: map[block.Tool]domain.Table{},
	}
	for tool, table := range m.counterparts {
		c.counterparts[tool] = maps.Clone(table)
	}
	return c
}

// builtin is read once, and copied for each spec.
var builtin = sync.OnceValues(func() (*mapping, error) {
	m := newMapping()
	file := &source.File{Name: "built-in mapping", Text: builtinMapping}
	err := yamlfile.Read(file, m.extend)
	return m, err
})

// loadMapping reads each file over the built-in table.
func loadMapping(paths []string) (*mapping, error) {
	base, err := builtin()
	if err != nil {
		return nil, err
	}
	m := base.clone()
	for _, path := range paths {
		file, err := source.Open(path, maxMappingBytes)
		if err != nil {
			return nil, err
		}
		err = yamlfile.Read(file, m.extend)
		if err != nil {
			return nil, err
		}
	}
	return m, nil
}

// extend adds the rows of a mapping file, in the place of any with the same keys.
func (m *mapping) extend(root yamlfile.Node) {
	root.Version(1)
	root.Only("version", "processes", "defaults", "grc", "to-grc", "to-ptolemy")
	m.rates.Extend(root.Get("grc"))
	for _, tool := range tools {
		m.counterparts[tool].Extend(root.Get("to-" + string(tool)))
	}
	for _, entry := range root.Get("defaults").Entries() {
		m.defaults[entry.Key()] = entry.Number()
	}
	for _, entry := range root.Get("processes").Entries() {
		m.processes[entry.Key()] = readRelayRow(entry)
	}
}

func readRelayRow(entry yamlfile.Node) relayRow {
	entry.Only("block", "args")
	name := entry.Get("block")
	row := relayRow{block: block.Find(name.Text())}
	if row.block == nil {
		hint := spelling.Hint(name.Text(), blockNames(), "see `crx list blocks`")
		panic(name.Pos().Errorf("there is no block %s", name.Text()).Fix("%s", hint))
	}
	for _, arg := range entry.Get("args").Items() {
		row.args = append(row.args, parseFormula(arg))
	}

	parameters := row.block.Parameters
	given := len(row.args)
	if lacksArguments(row.block, given) || given > len(parameters) {
		wanted := units.Count(int64(len(parameters)), "argument")
		panic(entry.Pos().Errorf("%s takes %s, and is given %d", name.Text(), wanted, given).
			Fix("see `crx list blocks`"))
	}
	return row
}

// names returns the meta-data that a process's block depends on.
func (row relayRow) names() []string {
	var names []string
	for _, f := range row.args {
		for _, term := range f {
			if term.name != "" {
				names = append(names, term.name)
			}
		}
	}
	return names
}
