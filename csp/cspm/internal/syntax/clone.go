package syntax

import "slices"

// Clone returns a deep copy, which a reader may annotate and give other constants.
func (s *Script) Clone() *Script {
	c := copier{}
	clone := &Script{
		Definitions: c.definitions(s.Definitions),
		Channels:    c.symbols(s.Channels),
		Externals:   c.symbols(s.Externals),
	}
	for _, d := range s.Datatypes {
		d.Constructors = c.symbols(d.Constructors)
		clone.Datatypes = append(clone.Datatypes, d)
	}
	for _, a := range s.Assertions {
		a.Process = c.node(a.Process)
		a.Parts = c.nodes(a.Parts)
		clone.Assertions = append(clone.Assertions, a)
	}
	return clone
}

// A copier remembers the copy of each node, so that one which is shared stays shared.
type copier map[*Node]*Node

func (c copier) node(n *Node) *Node {
	if n == nil || c[n] != nil {
		return c[n]
	}
	clone := new(*n)
	c[n] = clone
	clone.Kids = c.nodes(n.Kids)
	clone.Statements = c.nodes(n.Statements)
	clone.Definitions = c.definitions(n.Definitions)
	return clone
}

func (c copier) nodes(nodes []*Node) []*Node {
	clones := slices.Clone(nodes)
	for i, n := range nodes {
		clones[i] = c.node(n)
	}
	return clones
}

func (c copier) definitions(definitions []*Definition) []*Definition {
	clones := slices.Clone(definitions)
	for i, d := range definitions {
		clone := new(*d)
		clone.Pattern = c.node(d.Pattern)
		clone.Clauses = nil
		for _, clause := range d.Clauses {
			clone.Clauses = append(clone.Clauses, Clause{Patterns: c.nodes(clause.Patterns), Body: c.node(clause.Body)})
		}
		clones[i] = clone
	}
	return clones
}

func (c copier) symbols(symbols []Symbol) []Symbol {
	clones := slices.Clone(symbols)
	for i := range clones {
		clones[i].Type = c.node(clones[i].Type)
	}
	return clones
}
