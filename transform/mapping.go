package transform

import (
	_ "embed"
	"maps"
	"regexp"
	"strings"
	"sync"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/spelling"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/internal/yamlfile"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/internal/domain"
	"github.com/crx-radio/crx/transform/internal/grc"
)

//go:embed mapping.yaml
var builtinMapping string

const maxMappingBytes = 4 << 20

// A mapping is the domain-mapping table (Fayez 2013, section 6.3).
type mapping struct {
	processes map[string]mapped
	defaults  map[string]float64
	// rates describes GNU Radio's blocks, and counterparts ours in each export format.
	rates        grc.Rates
	counterparts map[string]domain.Table
}

type mapped struct {
	block *radios.Block
	args  []formula
}

// A formula multiplies and divides numbers and named meta-data.
type formula []factor

type factor struct {
	name   string // empty for a number
	number float64
	divide bool
}

// builtin is read once, and copied for each spec.
var builtin = sync.OnceValues(func() (*mapping, error) {
	m := &mapping{map[string]mapped{}, map[string]float64{}, grc.Rates{}, map[string]domain.Table{"grc": {}, "ptolemy": {}}}
	text := builtinMapping + grc.BuiltinRates
	return m, yamlfile.Read(&source.File{Name: "built-in mapping", Text: text}, m.extend)
})

// loadMapping reads each file over the built-in table.
func loadMapping(paths []string) (*mapping, error) {
	base, err := builtin()
	m := &mapping{maps.Clone(base.processes), maps.Clone(base.defaults), maps.Clone(base.rates), map[string]domain.Table{}}
	for format, table := range base.counterparts {
		m.counterparts[format] = maps.Clone(table)
	}
	for i := 0; i < len(paths) && err == nil; i++ {
		var file *source.File
		if file, err = source.Open(paths[i], maxMappingBytes); err == nil {
			err = yamlfile.Read(file, m.extend)
		}
	}
	return m, err
}

func (m *mapping) extend(root yamlfile.Node) {
	root.Version(1)
	root.Only("version", "processes", "defaults", "grc", "to-grc", "to-ptolemy")
	m.rates.Extend(root.Get("grc"))
	for format, table := range m.counterparts {
		table.Extend(root.Get("to-" + format))
	}
	for _, entry := range root.Get("defaults").Entries() {
		m.defaults[entry.Key()] = entry.Number()
	}
	for _, entry := range root.Get("processes").Entries() {
		name := entry.Only("block", "args").Get("block")
		row := mapped{block: block.Find(name.Text())}
		if row.block == nil {
			panic(name.Pos().Errorf("there is no block %s", name.Text()).
				Fix("%s", spelling.Hint(name.Text(), blockNames(), "see `crx list blocks`")))
		}
		for _, arg := range entry.Get("args").Items() {
			row.args = append(row.args, parseFormula(arg))
		}
		if n, all := len(row.args), row.block.Parameters; n > len(all) || n < len(all) && !all[n].Optional {
			panic(entry.Pos().Errorf("%s takes %s, and is given %d", name.Text(), units.Count(int64(len(all)), "argument"), n).
				Fix("see `crx list blocks`"))
		}
		m.processes[entry.Key()] = row
	}
}

func blockNames() (names []string) {
	for _, b := range radios.Blocks() {
		names = append(names, b.Name)
	}
	return names
}

var metaDataName = regexp.MustCompile(`^[A-Za-z][\w.']*$`)

func parseFormula(n yamlfile.Node) (f formula) {
	for product := range strings.SplitSeq(n.Text(), "*") {
		for i, word := range strings.Split(product, "/") {
			term := factor{divide: i > 0}
			var numeric bool
			if term.number, numeric = units.Parse(word); !numeric {
				if term.name = strings.TrimSpace(word); !metaDataName.MatchString(term.name) {
					panic(n.Pos().Errorf("cannot read the argument %q", n.Text()).Fix("join names and numbers with * and /, as in rate2 / rate"))
				}
			}
			f = append(f, term)
		}
	}
	return f
}

// names returns the meta-data that a process's block depends on.
func (row mapped) names() (names []string) {
	for _, f := range row.args {
		for _, term := range f {
			if term.name != "" {
				names = append(names, term.name)
			}
		}
	}
	return names
}
