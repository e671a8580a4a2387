package syntax

import (
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/source"
)

// maxNesting is far above what scripts need. A chain of operators counts as nesting.
const maxNesting = 20_000

// An Includer returns the file that another includes.
type Includer func(from *source.File, name string) (*source.File, error)

type reader struct {
	Script
	include Includer
	program source.Program
	errors  source.Errors
}

type parser struct {
	*reader
	tokens []token
	at     int
	depth  int
	// inSequence is set directly inside < >, where > may be the closing bracket.
	inSequence bool
}

// Parse reads a script. After a fault it goes on at the next unindented line.
func Parse(file *source.File, include Includer) (*Script, error) {
	s := &reader{include: include}
	s.file(file)
	if fault := source.Catch(func() { s.Definitions = join(s.Definitions) }); fault != nil {
		s.errors.Add(fault)
	}
	return &s.Script, s.errors.Err()
}

// ParseExpr reads a file that holds one expression.
func ParseExpr(file *source.File) (n *Node, err error) {
	if fault := source.Catch(func() {
		p := &parser{tokens: scan(file, &source.Program{})}
		n = p.expr()
		p.expect(endOfFile)
	}); fault != nil {
		return nil, fault
	}
	return n, nil
}

func (s *reader) file(file *source.File) {
	defer s.program.Enter(file)()
	p := &parser{reader: s}
	if fault := source.Catch(func() { p.tokens = scan(file, &s.program) }); fault != nil {
		s.errors.Add(fault)
		return
	}
	for !p.is(endOfFile) && !s.errors.Full() {
		start := p.at
		if fault := source.Catch(p.declaration); fault != nil {
			s.errors.Add(fault)
			p.at, p.depth, p.inSequence = max(p.at, start+1), 0, false
			for !p.is(endOfFile) && (!p.peek().first || p.peek().pos.Column() > 1 || !letter(p.peek().pos.File.Text[p.peek().pos.Offset])) {
				p.at++
			}
		}
	}
}

func (p *parser) peek() token       { return p.ahead(0) }
func (p *parser) ahead(n int) token { return p.tokens[min(p.at+n, len(p.tokens)-1)] }

func (p *parser) is(kinds ...string) bool { return slices.Contains(kinds, p.peek().kind) }

func (p *parser) next() token {
	p.at++
	return p.ahead(-1)
}

func (p *parser) accept(kind string) bool {
	if !p.is(kind) {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(kind string) token {
	if !p.is(kind) {
		panic(p.expected(kind))
	}
	return p.next()
}

func (p *parser) expected(what string) *source.Error {
	t, found := p.peek(), endOfFile
	if t.kind != endOfFile {
		found = "`" + t.pos.File.Text[t.pos.Offset:min(t.end, t.pos.Offset+40)] + "`"
	}
	if !strings.Contains(what, " ") {
		what = "`" + what + "`"
	}
	return t.pos.Errorf("expected %s, found %s", what, found)
}

func (p *parser) declaration() {
	switch t := p.peek(); {
	case p.accept("channel"):
		channels := p.names()
		if p.accept(":") {
			typ := p.expr()
			for i := range channels {
				channels[i].Type = typ
			}
		}
		p.Channels = append(p.Channels, channels...)
	case p.accept("datatype"), p.accept("subtype"):
		p.datatype(t.kind == "subtype")
	case p.accept("transparent"), p.accept("external"):
		p.Externals = append(p.Externals, p.names()...)
	case p.accept("assert"):
		p.assertion()
	case p.accept("print"):
		p.expr()
	case p.accept("include"):
		p.includeFile(p.expect(String))
	case t.kind == "module", t.text == "instance" && p.ahead(1).kind == Name, t.text == "Timed" && p.ahead(4).kind == "{":
		p.at = len(p.tokens) - 1
		panic(t.pos.Errorf("`%s` is not supported", t.text).Fix("write its definitions at the top level"))
	default:
		p.accept("nametype")
		p.Definitions = append(p.Definitions, p.definition()...)
	}
	if !p.peek().first {
		panic(p.expected("an operator, or a new line"))
	}
}

func (p *parser) names() (names []Symbol) {
	for more := true; more; more = p.accept(",") {
		t := p.expect(Name)
		names = append(names, Symbol{Name: t.text, Pos: t.pos})
	}
	return names
}

func (p *parser) datatype(subtype bool) {
	name := p.expect(Name)
	d := Datatype{Name: name.text, Pos: name.pos, Subtype: subtype}
	p.expect("=")
	for more := true; more; more = p.accept("|") {
		t := p.expect(Name)
		c := Symbol{Name: t.text, Pos: t.pos}
		if p.accept(".") {
			c.Type = p.expr()
		}
		d.Constructors = append(d.Constructors, c)
	}
	p.Datatypes = append(p.Datatypes, d)
}

func (p *parser) includeFile(name token) {
	file, err := p.include(name.pos.File, name.text)
	if err != nil {
		panic(name.pos.Errorf("%v", err).Fix("put the file beside this one"))
	} else if fault := p.program.Include(name.pos, file); fault != nil {
		panic(fault)
	}
	p.file(file)
}

func (p *parser) assertion() {
	start := p.peek()
	a := Assertion{Negated: p.accept("not"), Parts: []*Node{p.expr()}}
	if p.accept(refinement) {
		a.Parts = append(a.Parts, p.expr())
	}
	for p.accept(":") {
		switch words := p.property(); {
		case len(words) >= 2 && words[0] == "deadlock" && words[1] == "free" && len(a.Parts) == 1:
			a.Process, a.Model = a.Parts[0], strings.Join(words[2:], "")
			if !slices.Contains([]string{"", "F", "FD"}, a.Model) {
				panic(p.ahead(-1).pos.Errorf("deadlock is not defined in the model %s", a.Model).Fix("write [F] or [FD]"))
			}
		case len(words) == 0 || !slices.Contains([]string{"divergence", "livelock", "deterministic", "has", "tau", "partial"}, words[0]):
			panic(p.ahead(-1).pos.Errorf("unknown property").Fix("write :[deadlock free]"))
		case words[0] == "has" || words[0] == "tau":
			p.accept(":")
			a.Parts = append(a.Parts, p.expr())
		}
	}
	a.Text = strings.Join(strings.Fields(start.pos.File.Text[start.pos.Offset:p.ahead(-1).end]), " ")
	p.Assertions = append(p.Assertions, a)
}

// property returns the words between a pair of square brackets.
func (p *parser) property() (words []string) {
	p.expect("[")
	for depth := 1; depth > 0; {
		switch {
		case p.is(Name):
			words = append(words, p.next().text)
		case p.accept("["):
			depth++
		case p.is("]", "]]"):
			depth -= len(p.next().kind)
		case !p.accept("-"):
			panic(p.expected("]"))
		}
	}
	return words
}

// definition parses an equation. A type annotation gives none, and a pattern one
// for each of its names.
func (p *parser) definition() []*Definition {
	if p.annotation() {
		return nil
	}
	left := p.binary(levelOr)
	p.expect("=")
	d := &Definition{Pos: left.Pos, Clauses: []Clause{{Body: p.expr()}}}
	for ; left.Op == Apply; left = left.Kids[0] {
		d.Clauses[0].Patterns = slices.Concat(left.Kids[1:], d.Clauses[0].Patterns)
		d.Groups = slices.Insert(d.Groups, 0, len(left.Kids)-1)
	}
	if d.Name = left.Text; left.Op == Name {
		return []*Definition{d}
	} else if d.Groups != nil || left.Op != Tuple && left.Op != Sequence && left.Op != "^" {
		panic(left.Pos.Errorf("this is not something that can be defined").Fix("write NAME = …, NAME(x, y) = … or (x, y) = …"))
	}
	var all []*Definition
	for open := []*Node{left}; len(open) > 0; open = slices.Concat(open[0].Kids, open[1:]) {
		if n := open[0]; n.Op == Name {
			all = append(all, &Definition{Name: n.Text, Pos: n.Pos, Clauses: d.Clauses, Pattern: left})
		}
	}
	return all
}

// annotation skips "f, g :: type". Types are checked as values are used.
func (p *parser) annotation() bool {
	n := 1
	for p.ahead(n).kind == "," {
		n += 2
	}
	if !p.is(Name) || p.ahead(n).kind != "::" {
		return false
	}
	for p.at += n + 1; !p.is(endOfFile) && (!p.peek().first || !p.is(Name, "within") && !keywords[p.peek().kind] || p.ahead(-1).kind == "->"); {
		p.at++
	}
	return true
}

// join gathers each function's clauses.
func join(equations []*Definition) (definitions []*Definition) {
	byName := map[string]*Definition{}
	for _, d := range equations {
		switch first := byName[d.Name]; {
		case first == nil:
			byName[d.Name], definitions = d, append(definitions, d)
		case d.Groups == nil || !slices.Equal(d.Groups, first.Groups):
			panic(d.Pos.Errorf("%s is already defined, on line %d", d.Name, first.Pos.Line()).
				Fix("rename one; the clauses of a function must have as many parameters as each other"))
		default:
			first.Clauses = append(first.Clauses, d.Clauses...)
		}
	}
	return definitions
}
