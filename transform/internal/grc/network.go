package grc

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/transform/internal/domain"
	"github.com/crx-radio/crx/transform/internal/grnet"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// A Library says where blocks are described, beside the table of stock ones.
type Library struct {
	Rates Rates
	// BlockPath lists the folders that hold .block.yml files.
	BlockPath []string
	// IsSealed keeps other flowgraphs from being read as hierarchical blocks.
	IsSealed bool
}

// A resolver turns a flowgraph into a network. Its methods panic with a *source.Error.
type resolver struct {
	library     Library
	interpreter pyexpr.Interpreter

	definitions     map[string]*definition
	definitionPaths map[string]string
	hierarchies     map[string]*Flowgraph            // by id
	neighbours      map[string]map[string]*Flowgraph // by folder, and then by id

	// uses and streams are those of every level, and messages counts their other connections.
	uses     []*use
	useOf    map[*instance]*use
	streams  []stream
	messages int

	network *grnet.Network
	useFor  map[*grnet.Block]*use
	// tags holds those on each block's outputs. It is nil for a block that is being described.
	tags map[*grnet.Block]*tags
}

// Network returns the blocks that streams join, with all that their rows and definitions say of them.
func (f *Flowgraph) Network(library Library) (*grnet.Network, error) {
	r := &resolver{
		library:     library,
		definitions: map[string]*definition{},
		hierarchies: map[string]*Flowgraph{},
		neighbours:  map[string]map[string]*Flowgraph{},
		useOf:       map[*instance]*use{},
		network:     &grnet.Network{Name: f.Name},
		useFor:      map[*grnet.Block]*use{},
		tags:        map[*grnet.Block]*tags{},
	}
	fault := source.Catch(func() { r.resolve(f) })
	if fault != nil {
		return nil, fault
	}
	return r.network, nil
}

func (r *resolver) resolve(f *Flowgraph) {
	outermost := r.newNamespace(f)
	r.open(level{names: outermost})
	r.join(r.directStreams())
	for _, b := range r.network.Blocks {
		r.describe(b)
	}
	snippets := outermost.snippetSizes()
	for _, b := range r.network.Blocks {
		r.readSettings(b, snippets)
		r.checkConnections(b)
		if b.Unknown != nil {
			b.Unknown.Row = rowToFillIn(b, r.useFor[b])
		}
	}
	if r.messages > 0 {
		r.note("%s set aside: only streams have rates", units.Count(int64(r.messages), "message connection"))
	}
}

func (r *resolver) note(format string, args ...any) {
	r.network.Notes = append(r.network.Notes, fmt.Sprintf(format, args...))
}

func (r *resolver) report(f diagnosis.Finding) { r.network.Findings = append(r.network.Findings, f) }

// join gives the network some streams, and the blocks at their ends.
func (r *resolver) join(streams []stream) {
	blockOf := map[*instance]*grnet.Block{}
	for _, s := range streams {
		for _, b := range []*instance{s.from.block, s.to.block} {
			if blockOf[b] == nil {
				blockOf[b] = &grnet.Block{Name: b.name, ID: b.id, Pos: b.pos, Multiple: 1, Declared: 1}
			}
		}
		joined := &grnet.Stream{
			From: blockOf[s.from.block], Output: s.from.index, Produce: 1,
			To: blockOf[s.to.block], Input: s.to.index, Consume: 1,
			Pos: s.pos,
		}
		joined.From.Out = append(joined.From.Out, joined)
		joined.To.In = append(joined.To.In, joined)
		r.network.Streams = append(r.network.Streams, joined)
	}
	for _, u := range r.uses {
		if b := blockOf[u.instance]; b != nil {
			slices.SortFunc(b.In, func(x, y *grnet.Stream) int { return cmp.Compare(x.Input, y.Input) })
			r.network.Blocks = append(r.network.Blocks, b)
			r.useFor[b] = u
		}
	}
}

// checkConnections notes the ports that a block's installed definition requires, and that have no stream.
func (r *resolver) checkConnections(b *grnet.Block) {
	u := r.useFor[b]
	if u.names.flowgraph.IsXML() || u.owner != nil || u.isBus() {
		return // the definitions are of a later release, or the ports are joined in other ways
	}
	d := r.definition(b.ID)
	for port, p := range d.expand(u, inputs) {
		isJoined := slices.ContainsFunc(b.In, func(s *grnet.Stream) bool { return s.Input == port })
		if !isJoined && d.isRequired(u, p) {
			r.report(b.Finding(diagnosis.Note, diagnosis.Wiring,
				fmt.Sprintf("input %d of %s has no stream, and Companion refuses that", port, b.Name),
				"connect it, or enable the block that feeds it"))
			return
		}
	}
}

// isBus reports whether the block's ports may be gathered into buses, which are numbered after them.
func (u *use) isBus() bool {
	_, hasSources := u.parameters["bus_structure_source"]
	_, hasSinks := u.parameters["bus_structure_sink"]
	return hasSources || hasSinks || strings.Contains(u.id, "bercurve")
}

// rowToFillIn returns a mapping file's row for a block of unknown rate.
func rowToFillIn(b *grnet.Block, u *use) string {
	var columns []string
	if len(b.In) > 0 {
		columns = append(columns, "consume: FILL_IN")
	}
	if len(b.Out) > 0 {
		item := b.Out[0].Item
		if item.Length == 0 {
			item = b.Out[0].Takes
		}
		columns = append(columns, "produce: FILL_IN", "item: "+cmp.Or(domain.TypeNames[item.Scalar], "FILL_IN"))
		if item.Length > 1 {
			columns = append(columns, fmt.Sprint("vlen: ", item.Length))
		}
	}
	key := b.ID
	if key == embeddedBlock {
		key = u.localName
	}
	return fmt.Sprintf("%s: {%s}", key, strings.Join(columns, ", "))
}
