package grc

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/atomicfile"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

const (
	// maxHierarchyDepth is far more than anyone draws, and ends a block that contains itself.
	maxHierarchyDepth = 20
	// maxBlocks is the same limit as on a radio's.
	maxBlocks = 20_000

	// A hierarchical block's inputs are the pad sources within it, and its outputs the pad sinks.
	padSource = "pad_source"
	padSink   = "pad_sink"
)

// A level is one use of a flowgraph: the outermost, or a hierarchical block.
type level struct {
	names *namespace
	// prefix comes before the names of its blocks, as in modem/.
	prefix string
	// owner is the hierarchical block that it stands for, and is nil for the outermost.
	owner *use
	depth int
}

// pads holds the ports of a hierarchical block, as ports of the pads within it.
type pads map[side][]port

// open adds a flowgraph's blocks and streams to the resolver, with those of its hierarchical blocks in their place.
func (r *resolver) open(l level) pads {
	f := l.names.flowgraph
	r.messages += len(f.messages)
	isJoined := map[*instance]bool{}
	for _, s := range f.streams {
		isJoined[s.from.block] = true
		isJoined[s.to.block] = true
	}

	uses := map[*instance]*use{}
	inner := map[*instance]pads{}
	for _, b := range f.blocks {
		isPad := b.id == padSource || b.id == padSink
		if !isJoined[b] && !isPad {
			continue
		}
		u := r.newUse(b, l)
		uses[b] = u
		if u.row != nil || u.isWire {
			continue
		}
		if child := r.hierarchical(f, b.id); child != nil {
			inner[b] = r.open(r.levelOf(child, u, l))
		}
	}

	place := func(p port, s side) port {
		if inner[p.block] == nil {
			return port{block: uses[p.block].instance, index: p.index}
		}
		if p.index >= len(inner[p.block][s]) {
			return port{} // a message port, which old files number after the streams
		}
		return inner[p.block][s][p.index]
	}
	for _, s := range f.streams {
		placed := stream{from: place(s.from, outputs), to: place(s.to, inputs), pos: s.pos}
		if placed.from.block == nil || placed.to.block == nil {
			r.messages++
		} else {
			r.streams = append(r.streams, placed)
		}
	}
	return padsOf(f, uses)
}

// newUse returns a copy of a block under its full name, with its row.
func (r *resolver) newUse(b *instance, l level) *use {
	if len(r.uses) >= maxBlocks {
		panic(b.pos.Errorf("the flowgraph passes the limit of %s", units.Count(maxBlocks, "block")))
	}
	u := &use{instance: new(*b), localName: b.name, names: l.names, owner: l.owner}
	u.name = l.prefix + b.name
	isInnerPad := l.owner != nil && (b.id == padSource || b.id == padSink)
	u.isWire = b.bypassed || b.id == virtualSource || b.id == virtualSink || isInnerPad
	if !u.isWire {
		u.row, u.isStock = r.library.Rates.find(b)
	}
	if u.row == nil && b.id == embeddedBlock && !u.isWire {
		u.row = u.embeddedRow()
	}
	r.uses = append(r.uses, u)
	r.useOf[u.instance] = u
	return u
}

// levelOf returns the level within a hierarchical block, whose parameters are its arguments.
func (r *resolver) levelOf(child *Flowgraph, owner *use, outer level) level {
	if outer.depth >= maxHierarchyDepth {
		panic(owner.pos.Errorf("hierarchical blocks nest past the limit of %d", maxHierarchyDepth).
			Fix("see that %s does not contain itself", owner.id))
	}
	names := r.newNamespace(child)
	names.given = map[string]pyexpr.Value{}
	for _, b := range child.blocks {
		argument, isGiven := owner.parameters[b.name]
		if b.id != "parameter" || !isGiven {
			continue
		}
		names.given[b.name] = outer.names.eval(argument.text)
		if b.parameters["type"].text == "str" {
			names.given[b.name] = pyexpr.Text(outer.names.text(argument.text))
		}
	}
	return level{names: names, prefix: owner.name + "/", owner: owner, depth: outer.depth + 1}
}

// padsOf numbers a flowgraph's stream ports as Companion does: by the names of their pads.
func padsOf(f *Flowgraph, uses map[*instance]*use) pads {
	const mostStreams = 1 << 10
	all := pads{}
	byName := func(a, b *instance) int { return cmp.Compare(a.name, b.name) }
	for _, b := range slices.SortedFunc(slices.Values(f.blocks), byName) {
		s, isPad := map[string]side{padSource: inputs, padSink: outputs}[b.id]
		if !isPad || b.parameters["type"].text == messageType {
			continue
		}
		streams, _ := uses[b].names.eval(cmp.Or(b.parameters["num_streams"].text, "1")).(pyexpr.Number)
		for i := range int(min(max(streams.Float64(), 1), mostStreams)) {
			all[s] = append(all[s], port{block: uses[b].instance, index: i})
		}
	}
	return all
}

// hierarchical returns the flowgraph that defines a block which another uses, or nil if there is none.
func (r *resolver) hierarchical(user *Flowgraph, id string) *Flowgraph {
	if r.library.IsSealed || id != filepath.Base(id) {
		return nil
	}
	found, isSought := r.hierarchies[id]
	if !isSought {
		found = r.findHierarchical(user, id)
		r.hierarchies[id] = found
	}
	return found
}

// findHierarchical looks where Companion does, for a file named for the block, and then at the user's neighbours.
func (r *resolver) findHierarchical(user *Flowgraph, id string) *Flowgraph {
	dir := filepath.Dir(user.file.Name)
	named := []string{filepath.Join(dir, id+".grc")}
	for _, folder := range filepath.SplitList(strings.Trim(user.options["hier_block_src_path"].text, `'"`)) {
		if !filepath.IsAbs(folder) {
			folder = filepath.Join(dir, folder)
		}
		named = append(named, filepath.Join(folder, id+".grc"))
	}
	if d := r.definition(id); d != nil && d.flowgraph != "" {
		named = append(named, d.flowgraph)
	}
	for _, path := range named {
		if !atomicfile.Exists(path) {
			continue
		}
		f, err := readHierarchical(path)
		if fault, isPlaced := errors.AsType[*source.Error](err); isPlaced {
			panic(fault)
		}
		if f != nil && f.Name == id {
			return f
		}
	}
	if r.neighbours[dir] == nil {
		r.neighbours[dir] = hierarchicalIn(dir)
	}
	return r.neighbours[dir][id]
}

// hierarchicalIn returns the blocks that the flowgraphs in a folder define, by id. A file that cannot be read
// defines none.
func hierarchicalIn(dir string) map[string]*Flowgraph {
	const mostFiles = 500
	entries, _ := os.ReadDir(dir)
	isOther := func(e os.DirEntry) bool {
		return !strings.EqualFold(filepath.Ext(e.Name()), ".grc") || !e.Type().IsRegular()
	}
	entries = slices.DeleteFunc(entries, isOther)
	byID := map[string]*Flowgraph{}
	for _, e := range entries[:min(len(entries), mostFiles)] {
		if f, _ := readHierarchical(filepath.Join(dir, e.Name())); f != nil {
			byID[f.Name] = cmp.Or(byID[f.Name], f)
		}
	}
	return byID
}

// readHierarchical returns a file's flowgraph if that defines a block with ports, and otherwise nil.
func readHierarchical(path string) (*Flowgraph, error) {
	file, err := source.Open(path, source.MaxSpecBytes)
	if err != nil || !strings.Contains(file.Text, padSource) && !strings.Contains(file.Text, padSink) {
		return nil, err
	}
	f, err := Read(file)
	if err != nil || !strings.HasPrefix(f.options["generate_options"].text, "hb") {
		return nil, err
	}
	return f, nil
}
