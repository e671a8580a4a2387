// Package grc reads and writes the flowgraphs of GNU Radio Companion 3.8 and later.
// Reading executes nothing.
package grc

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/spelling"
	"github.com/crx-radio/crx/internal/yamlfile"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// A Flowgraph holds the enabled blocks, and the streams between them.
type Flowgraph struct {
	Name      string
	path      string
	blocks    map[string]*block
	order     []*block
	streams   []stream
	messages  int
	variables map[string]*variable
	depth     int // of the variables being worked out
}

type block struct {
	name, id   string
	pos        source.Pos
	bypassed   bool
	parameters map[string]parameter
}

type parameter struct {
	text string
	pos  source.Pos
}

type port struct {
	*block
	index int
}

func (p port) String() string { return fmt.Sprintf("%s:%d", p.name, p.index) }

type stream struct {
	from, to port
	pos      source.Pos
}

// Read parses a flowgraph.
func Read(file *source.File) (*Flowgraph, error) {
	if strings.HasPrefix(strings.TrimSpace(file.Text), "<") {
		return nil, file.At(0).Errorf("this is the XML format of GNU Radio 3.7 and before").
			Fix("open it in GNU Radio Companion 3.8 or later and save it, which converts it to YAML")
	}
	f := &Flowgraph{Name: "flowgraph", path: file.Name, blocks: map[string]*block{}, variables: map[string]*variable{}}
	if err := yamlfile.Read(file, f.read); err != nil {
		return nil, err
	}
	return f, nil
}

// With returns a copy in which some variables have other values. Graph works out and keeps the
// values of the copy's variables, and leaves the original as it is.
func (f *Flowgraph) With(set map[string]string) (*Flowgraph, error) {
	changed := new(*f)
	changed.variables = map[string]*variable{}
	for name, v := range f.variables {
		changed.variables[name] = new(*v)
	}
	names := slices.Sorted(maps.Keys(f.variables))
	for _, name := range slices.Sorted(maps.Keys(set)) {
		if f.variables[name] == nil {
			return nil, fmt.Errorf("%s has no variable %s\n  %s", f.path, name, spelling.Hint(name, names, "its variables are "+strings.Join(names, ", ")))
		}
		changed.variables[name] = &variable{text: set[name], plain: true}
	}
	return changed, nil
}

// Variables gives the text of each plain variable and parameter.
func (f *Flowgraph) Variables() map[string]string {
	texts := map[string]string{}
	for name, v := range f.variables {
		if v.plain {
			texts[name] = v.text
		}
	}
	return texts
}

func (f *Flowgraph) read(root yamlfile.Node) {
	if !root.IsMap() || !root.Get("options").Present() && !root.Get("blocks").Present() {
		panic(root.Pos().Errorf("this is not a GNU Radio Companion flowgraph").Fix("it should have options:, blocks: and connections:"))
	}
	if id := root.Get("options").Get("parameters").Get("id"); id.Present() {
		f.Name = id.Text()
	}
	disabled := map[string]bool{}
	for _, n := range root.Get("blocks").Items() {
		b := &block{name: n.Get("name").Text(), id: n.Get("id").Text(), pos: n.Pos(), parameters: map[string]parameter{}}
		if state := n.Get("states").Get("state"); state.Present() {
			b.bypassed = state.Text() == "bypassed" || state.Text() == "2"
			if slices.Contains([]string{"disabled", "false", "0"}, strings.ToLower(state.Text())) {
				disabled[b.name] = true
				continue
			}
		}
		if f.blocks[b.name] != nil {
			panic(n.Pos().Errorf("two enabled blocks are named %s", b.name).Fix("rename or disable one"))
		}
		for _, p := range n.Get("parameters").Entries() {
			if p.Present() && !p.IsList() && !p.IsMap() {
				b.parameters[p.Key()] = parameter{p.Text(), p.Pos()}
			}
		}
		if f.blocks[b.name], f.order = b, append(f.order, b); b.id == "parameter" || strings.HasPrefix(b.id, "variable") {
			value, plain := b.parameters["value"]
			f.variables[b.name] = &variable{text: value.text, plain: plain && b.id != "variable_function_probe"}
			if n, err := pyexpr.Eval(points(b), nil); err == nil {
				f.variables[b.name] = &variable{value: &n}
			}
		}
	}
	for _, n := range root.Get("connections").Items() {
		f.connect(n, disabled)
	}
}

func (f *Flowgraph) connect(n yamlfile.Node, disabled map[string]bool) {
	words := n.Items()
	if n.IsMap() { // as later releases write a connection that has settings
		words = []yamlfile.Node{n.Get("src_blk_id"), n.Get("src_port_id"), n.Get("snk_blk_id"), n.Get("snk_port_id")}
	} else if len(words) < 4 {
		panic(n.Pos().Errorf("a connection needs two blocks, each with a port").Fix("write [source, '0', sink, '0']"))
	}
	var ends [2]port
	message := false
	for i := range ends {
		name := words[2*i].Text()
		index, err := strconv.ParseUint(words[2*i+1].Text(), 10, 16)
		if ends[i], message = (port{f.blocks[name], int(index)}), message || err != nil; ends[i].block == nil && !disabled[name] {
			panic(words[2*i].Pos().Errorf("there is no block named %s", name).Fix("remove this connection"))
		}
	}
	switch {
	case ends[0].block == nil || ends[1].block == nil:
	case message:
		f.messages++
	default:
		f.streams = append(f.streams, stream{ends[0], ends[1], n.Pos()})
	}
}

// transparent reports whether a block only stands for a wire.
func (b *block) transparent() bool {
	return b.bypassed || b.id == "virtual_source" || b.id == "virtual_sink"
}

// direct returns the streams between real blocks, through virtual and bypassed ones.
func (f *Flowgraph) direct() (streams []stream) {
	feeds, sinks := map[port]port{}, map[string]*block{}
	for _, s := range f.streams {
		if other, taken := feeds[s.to]; taken && other != s.from {
			panic(s.pos.Errorf("%s is fed by both %s and %s", s.to, other, s.from).Fix("disable one of them"))
		}
		if feeds[s.to] = s.from; s.to.id == "virtual_sink" {
			sinks[s.to.parameters["stream_id"].text] = s.to.block
		}
	}
	for _, s := range f.streams {
		for hops := 0; !s.to.transparent() && s.from.block != nil; hops++ {
			if !s.from.transparent() {
				streams = append(streams, s)
				break
			} else if hops > len(f.streams) {
				panic(s.pos.Errorf("%s is fed by a ring of virtual or bypassed blocks", s.to))
			} else if s.from.id == "virtual_source" {
				s.from.block = sinks[s.from.parameters["stream_id"].text]
			}
			s.from = feeds[s.from]
		}
	}
	return streams
}
