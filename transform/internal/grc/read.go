// Package grc reads and writes the flowgraphs of GNU Radio Companion 3.8 and later.
// Reading executes nothing.
package grc

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/yamlfile"
)

// A Flowgraph holds the enabled blocks, and the streams between them.
type Flowgraph struct {
	Name string

	path   string
	blocks []*instance // in the file's order
	byName map[string]*instance
	// streams are as written, so they may pass through virtual and bypassed blocks.
	streams []stream
	// messages counts the connections that are not streams.
	messages  int
	variables map[string]*variable
	// depth counts the variables that are being worked out, each for the one before.
	depth int
}

// An instance is a block of a flowgraph. Its id says what kind of block it is.
type instance struct {
	name, id   string
	pos        source.Pos
	bypassed   bool
	parameters map[string]parameter
}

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

// The ways in which Companion's releases have written a block's state.
var (
	disabledStates = []string{"disabled", "false", "0"}
	bypassedStates = []string{"bypassed", "2"}
)

// portBits bounds the number of a stream's port, far above that of any real block.
const portBits = 16

// Read parses a flowgraph.
func Read(file *source.File) (*Flowgraph, error) {
	if strings.HasPrefix(strings.TrimSpace(file.Text), "<") {
		return nil, file.At(0).Errorf("this is the XML format of GNU Radio 3.7 and before").
			Fix("open it in GNU Radio Companion 3.8 or later and save it, which converts it to YAML")
	}
	f := &Flowgraph{
		Name:      "flowgraph",
		path:      file.Name,
		byName:    map[string]*instance{},
		variables: map[string]*variable{},
	}
	err := yamlfile.Read(file, f.read)
	if err != nil {
		return nil, err
	}
	return f, nil
}

func (f *Flowgraph) read(root yamlfile.Node) {
	if !isFlowgraph(root) {
		panic(root.Pos().Errorf("this is not a GNU Radio Companion flowgraph").
			Fix("it should have options:, blocks: and connections:"))
	}
	if id := root.Get("options").Get("parameters").Get("id"); id.Present() {
		f.Name = id.Text()
	}
	disabled := map[string]bool{}
	for _, n := range root.Get("blocks").Items() {
		f.readBlock(n, disabled)
	}
	for _, n := range root.Get("connections").Items() {
		f.readConnection(n, disabled)
	}
}

func isFlowgraph(root yamlfile.Node) bool {
	return root.IsMap() && (root.Get("options").Present() || root.Get("blocks").Present())
}

// readBlock adds a block to the flowgraph, or else its name to those disabled.
func (f *Flowgraph) readBlock(n yamlfile.Node, disabled map[string]bool) {
	b := &instance{
		name:       n.Get("name").Text(),
		id:         n.Get("id").Text(),
		pos:        n.Pos(),
		parameters: map[string]parameter{},
	}
	if state := n.Get("states").Get("state"); state.Present() {
		if slices.Contains(disabledStates, strings.ToLower(state.Text())) {
			disabled[b.name] = true
			return
		}
		b.bypassed = slices.Contains(bypassedStates, state.Text())
	}
	if f.byName[b.name] != nil {
		panic(n.Pos().Errorf("two enabled blocks are named %s", b.name).Fix("rename or disable one"))
	}
	for _, p := range n.Get("parameters").Entries() {
		if p.Present() && !p.IsList() && !p.IsMap() {
			b.parameters[p.Key()] = parameter{text: p.Text(), pos: p.Pos()}
		}
	}

	f.blocks = append(f.blocks, b)
	f.byName[b.name] = b
	if b.id == "parameter" || strings.HasPrefix(b.id, "variable") {
		f.variables[b.name] = newVariable(b)
	}
}

// readConnection adds a stream or counts a message connection, unless an end is disabled.
func (f *Flowgraph) readConnection(n yamlfile.Node, disabled map[string]bool) {
	words := n.Items()
	if n.IsMap() { // as later releases write a connection that has settings
		words = []yamlfile.Node{n.Get("src_blk_id"), n.Get("src_port_id"), n.Get("snk_blk_id"), n.Get("snk_port_id")}
	}
	if len(words) < 4 {
		panic(n.Pos().Errorf("a connection needs two blocks, each with a port").Fix("write [source, '0', sink, '0']"))
	}
	from, fromStream := f.readPort(words[0], words[1], disabled)
	to, toStream := f.readPort(words[2], words[3], disabled)
	if from.block == nil || to.block == nil {
		return
	}
	if !fromStream || !toStream {
		f.messages++
		return
	}
	f.streams = append(f.streams, stream{from: from, to: to, pos: n.Pos()})
}

// readPort reads one end of a connection, which has no block if that is disabled. A stream's
// port has a number, and a message port has a name.
func (f *Flowgraph) readPort(blockName, portName yamlfile.Node, disabled map[string]bool) (p port, isStream bool) {
	name := blockName.Text()
	index, err := strconv.ParseUint(portName.Text(), 10, portBits)
	b := f.byName[name]
	if b == nil && !disabled[name] {
		panic(blockName.Pos().Errorf("there is no block named %s", name).Fix("remove this connection"))
	}
	return port{block: b, index: int(index)}, err == nil
}
