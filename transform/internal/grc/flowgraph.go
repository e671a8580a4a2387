// Package grc reads and writes the flowgraphs of GNU Radio Companion: YAML since 3.8, and XML
// before. Reading executes nothing.
package grc

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/spelling"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// A Flowgraph holds a file's enabled blocks, and the connections between them. Nothing changes it.
type Flowgraph struct {
	Name string

	file *source.File
	// options holds the parameters of the flowgraph as a whole.
	options parameters
	// blocksPos is where the list of blocks opens in YAML.
	blocksPos source.Pos
	blocks    []*instance // in the file's order
	byName    map[string]*instance
	// streams are as written, so they may pass through virtual and bypassed blocks.
	streams []stream
	// messages are the connections that have a named port.
	messages []connection
	disabled map[string]bool
	// set holds the expressions that replace some variables' own.
	set map[string]string
}

// An instance is a block of a flowgraph. Its id says what kind of block it is.
type instance struct {
	name, id   string
	pos        source.Pos
	bypassed   bool
	parameters parameters
	// parametersPos is where they open in YAML, and where the last one ends in XML. It is no place if there are none.
	parametersPos source.Pos
}

type parameters map[string]parameter

// A parameter's text is usually an expression in Python.
type parameter struct {
	text string
	pos  source.Pos
}

// A port is a block's input or output.
type port struct {
	block *instance
	index int
}

func (p port) String() string { return fmt.Sprintf("%s:%d", p.block.name, p.index) }

type stream struct {
	from, to port
	pos      source.Pos
}

// Read parses a flowgraph.
func Read(file *source.File) (*Flowgraph, error) {
	f := &Flowgraph{Name: "flowgraph", file: file, byName: map[string]*instance{}, disabled: map[string]bool{}}
	read := f.readYAML
	if f.IsXML() {
		read = f.readXML
	}
	if err := read(); err != nil {
		return nil, err
	}
	if id := f.options["id"].text; id != "" {
		f.Name = id
	}
	return f, nil
}

// IsXML reports whether the file is of GNU Radio 3.7 or before.
func (f *Flowgraph) IsXML() bool { return strings.HasPrefix(strings.TrimSpace(f.file.Text), "<") }

func (f *Flowgraph) dialect() pyexpr.Dialect {
	if f.IsXML() {
		return pyexpr.Python2
	}
	return pyexpr.Python3
}

// The ways in which Companion's releases have written a block's state.
var (
	disabledStates = []string{"disabled", "false", "0"}
	bypassedStates = []string{"bypassed", "2"}
)

// addBlock adds a block to the flowgraph, or else its name to those disabled.
func (f *Flowgraph) addBlock(b *instance, state string) {
	if slices.Contains(disabledStates, strings.ToLower(state)) {
		f.disabled[b.name] = true
		return
	}
	if f.byName[b.name] != nil {
		panic(b.pos.Errorf("two enabled blocks are named %s", b.name).Fix("rename or disable one"))
	}
	b.bypassed = slices.Contains(bypassedStates, state)
	f.blocks = append(f.blocks, b)
	f.byName[b.name] = b
}

// addConnection adds a stream or a message connection, unless an end is disabled. A stream's
// ports have numbers, and a message port has a name.
func (f *Flowgraph) addConnection(c connection, pos source.Pos) {
	const portBits = 16 // which is far above the ports of any real block
	var ends []port
	isStream := true
	for end := range slices.Chunk(c, 2) {
		name := end[0]
		if f.byName[name] == nil && !f.disabled[name] {
			panic(pos.Errorf("there is no block named %s", name).Fix("remove this connection"))
		}
		index, err := strconv.ParseUint(end[1], 10, portBits)
		isStream = isStream && err == nil
		ends = append(ends, port{block: f.byName[name], index: int(index)})
	}
	switch {
	case ends[0].block == nil || ends[1].block == nil:
	case isStream:
		f.streams = append(f.streams, stream{from: ends[0], to: ends[1], pos: pos})
	default:
		f.messages = append(f.messages, c)
	}
}

func (b *instance) isVariable() bool {
	return b.id == "parameter" || strings.HasPrefix(b.id, "variable")
}

func (f *Flowgraph) hasVariable(name string) bool {
	return f.byName[name] != nil && f.byName[name].isVariable()
}

// With returns a copy in which some variables have other values.
func (f *Flowgraph) With(set map[string]string) (*Flowgraph, error) {
	var names []string
	for _, b := range f.blocks {
		if b.isVariable() {
			names = append(names, b.name)
		}
	}
	slices.Sort(names)
	for _, name := range slices.Sorted(maps.Keys(set)) {
		if !slices.Contains(names, name) {
			hint := spelling.Hint(name, names, "its variables are "+strings.Join(names, ", "))
			return nil, fmt.Errorf("%s has no variable %s\n  %s", f.file.Name, name, hint)
		}
	}
	changed := new(*f)
	changed.set = set
	return changed, nil
}

// Variables gives the text of each variable and parameter that has one.
func (f *Flowgraph) Variables() map[string]string {
	texts := map[string]string{}
	for _, b := range f.blocks {
		if value, hasValue := b.parameters["value"]; hasValue && b.isVariable() && b.id != functionProbe {
			texts[b.name] = value.text
		}
	}
	maps.Copy(texts, f.set)
	return texts
}
