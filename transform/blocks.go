package transform

import (
	"fmt"
	"slices"

	"github.com/crx-radio/crx/internal/process"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/flow"
)

// A builder finds the blocks of a network and the arcs between them. Its
// methods panic with a *source.Error.
type builder struct {
	spec  *Spec
	tree  *process.Tree
	radio *Radio

	blocks map[*process.Process]*use
	// The innermost process at each end of a channel.
	writer, reader map[int]*process.Process
	columns        []string // stage 1 actors
	columnOf       []int    // by node
}

// A use is a process that is a block.
type use struct {
	process *process.Process
	block   *radios.Block
	relay   *mapped // set for a relay-style block
	// The channels that may be its ports, in order.
	inputs, outputs []int
	// The nodes at its two ends, which differ if stage 2 opens it.
	first, last int
}

const maxBlocks = 20_000

func newBuilder(s *Spec) *builder {
	b := &builder{
		spec: s, tree: s.Network.Tree, blocks: map[*process.Process]*use{},
		writer: map[int]*process.Process{}, reader: map[int]*process.Process{},
		radio: &Radio{Spec: s, Knobs: map[string]string{}, Flow: &flow.Graph{Name: s.Network.Name}},
	}
	for _, k := range b.tree.Knobs {
		b.radio.Knobs[k.Name] = k.Value
	}
	catalogue := map[string]*radios.Block{}
	for _, block := range radios.Blocks() {
		catalogue[block.Name] = block
	}
	walk(b.tree.Root, func(p *process.Process) bool {
		if row, ok := s.mapping.processes[p.Name]; p.Library {
			b.blocks[p] = &use{process: p, block: catalogue[p.Name], inputs: p.Inputs, outputs: p.Outputs}
		} else if ok && p != b.tree.Root && !holds(p, func(q *process.Process) bool { return q.Library }) {
			b.blocks[p] = &use{process: p, block: row.block, relay: &row, inputs: p.Inputs, outputs: p.Outputs}
		}
		return b.blocks[p] == nil
	})
	return b
}

// holds reports whether p or any process inside it passes the test.
func holds(p *process.Process, test func(*process.Process) bool) bool {
	return test(p) || slices.ContainsFunc(p.Children, func(child *process.Process) bool { return holds(child, test) })
}

func (b *builder) holdsBlock(p *process.Process) bool {
	return holds(p, func(q *process.Process) bool { return b.blocks[q] != nil })
}

// isRadio is not fooled by a plain program that happens to have a PROC add.
func (b *builder) isRadio() bool {
	names, endpoint := map[string]bool{}, false
	for _, u := range b.blocks {
		if u.relay == nil {
			return true
		}
		names[u.process.Name], endpoint = true, endpoint || u.block.Traits.Role != block.NoRole
	}
	return len(names) >= 3 || len(names) == 2 && endpoint
}

func (b *builder) build() {
	meta := b.metaData()
	b.findEnds(b.tree.Root)
	b.findUserBlocks(meta)
	top := b.tree.Root
	for {
		parts := slices.DeleteFunc(slices.Clone(top.Children), func(p *process.Process) bool { return !b.holdsBlock(p) })
		if len(parts) != 1 || b.blocks[parts[0]] != nil {
			break
		}
		top = parts[0] // a wrapper round the whole radio
	}
	if len(b.blocks) > maxBlocks {
		panic(top.Pos.Errorf("the radio passes the limit of 20,000 blocks"))
	}
	var uses []*use
	b.eachNamed(top, "", func(p *process.Process, name string, topLevel bool) {
		if topLevel {
			b.columns = append(b.columns, name)
		}
		if u := b.blocks[p]; u != nil {
			b.addNodes(u, name, b.arguments(u, meta))
			uses = append(uses, u)
		}
	})
	b.connect(uses)
	b.resolveItems()
}

// findEnds notes the block, or else the outermost plain process, on each channel.
func (b *builder) findEnds(p *process.Process) {
	for _, channel := range p.Inputs {
		b.reader[channel] = p
	}
	for _, channel := range p.Outputs {
		b.writer[channel] = p
	}
	if b.blocks[p] == nil && (p.Composite || b.holdsBlock(p)) {
		for _, child := range p.Children {
			b.findEnds(child)
		}
	}
}

// eachNamed visits the processes that are or hold blocks, under unique names
// such as "receiver/gain#2".
func (b *builder) eachNamed(parent *process.Process, prefix string, visit func(p *process.Process, name string, topLevel bool)) {
	seen := map[string]int{}
	for _, p := range parent.Children {
		if !b.holdsBlock(p) {
			continue
		}
		name := prefix + p.Label
		if seen[p.Label]++; seen[p.Label] > 1 {
			name = fmt.Sprintf("%s#%d", name, seen[p.Label])
		}
		if visit(p, name, prefix == ""); b.blocks[p] == nil {
			b.eachNamed(p, name+"/", visit)
		}
	}
}

func (b *builder) addNodes(u *use, name string, args [][]float64) {
	if u.process.Conditional {
		panic(u.process.Pos.Errorf("whether %s runs is decided at run time", name).
			Fix("start blocks in a plain PAR; choose between radios with --entry, or with an IF on a VAL"))
	}
	g := b.radio.Flow
	add := func(name string, part *radios.Block) {
		u.last = g.Add(&flow.Node{Name: name, Pos: u.process.Pos, Block: part, Args: args, Formulas: u.formulas()})
		b.columnOf = append(b.columnOf, len(b.columns)-1)
	}
	if u.first = len(g.Nodes); u.block.Traits.Chain == nil {
		add(name, u.block)
	}
	for _, part := range u.block.Traits.Chain {
		found := block.Find(part)
		if found == nil || found.Configure == nil {
			panic(u.process.Pos.Errorf("%s opens into %s, which is not a registered block with a Configure", name, part))
		}
		add(name+"/"+part, found)
	}
}
