package cspm

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/csp/cspm/internal/syntax"
	"github.com/crx-radio/crx/internal/process"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
)

// Options adjust a script as it is read.
type Options struct {
	// Set replaces the values of names defined as whole numbers. Others are ignored.
	Set map[string]string
	// Sealed refuses every include, so that no file is read.
	Sealed bool
}

// A Script is a CSPm file. It and its networks are for one goroutine at a time.
type Script struct {
	Assertions []Assertion

	file      *source.File
	evaluator *evaluator
	knobs     []process.Knob
}

// An Assertion is a claim that a script makes.
type Assertion struct {
	Text string
	// Deadlock marks a claim of freedom from deadlock, the only kind that has a
	// Network. Model is then "F", "FD" or empty, and Negated turns the claim round.
	Deadlock bool
	Model    string
	Negated  bool

	script  *Script
	process *syntax.Node
}

// Read parses a script and checks its names. Included files are looked for beside name.
func Read(name string, text []byte, o Options) (*Script, error) {
	p, err := Parse(name, text, o)
	if err != nil {
		return nil, err
	}
	return newScript(p.file, p.tree, o.Set)
}

// A Program is a script that has been parsed, with all that it includes, but whose knobs have
// no values yet. It may be used by several goroutines at once.
type Program struct {
	file *source.File
	tree *syntax.Script
}

// Parse is the half of Read that reads files. Of the options it uses only Sealed.
func Parse(name string, text []byte, o Options) (*Program, error) {
	if len(text) > source.MaxSpecBytes {
		return nil, fmt.Errorf("%s: larger than the limit of 16 MiB", name)
	}
	file, err := source.Decode(name, text)
	if err != nil {
		return nil, err
	}
	tree, err := syntax.Parse(file, func(from *source.File, name string) (*source.File, error) {
		if o.Sealed {
			return nil, fmt.Errorf("this spec may not include %s, or any file", name)
		} else if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(from.Name), name)
		}
		return source.OpenIncluded(name)
	})
	if err != nil {
		return nil, err
	}
	return &Program{file: file, tree: tree}, nil
}

// Script is the half of Read that sets the knobs, as Options.Set does, and checks the names.
func (p *Program) Script(set map[string]string) (*Script, error) {
	return newScript(p.file, p.tree.Clone(), set)
}

// newScript changes the tree that it is given.
func newScript(file *source.File, tree *syntax.Script, set map[string]string) (*Script, error) {
	s := &Script{file: file}
	if err := s.setKnobs(tree, set); err != nil {
		return nil, err
	}
	var err error
	s.evaluator, err = declare(tree)
	if err != nil {
		return nil, err
	}
	for _, a := range tree.Assertions {
		s.Assertions = append(s.Assertions, Assertion{a.Text, a.Process != nil, a.Model, a.Negated, s, a.Process})
	}
	return s, nil
}

func (s *Script) setKnobs(tree *syntax.Script, set map[string]string) error {
	for _, d := range tree.Definitions {
		body := d.Clauses[0].Body
		if d.Groups != nil || d.Pattern != nil || body.Op != syntax.Number {
			continue
		}
		if text, given := set[d.Name]; given {
			x, ok := units.Parse(text)
			if !ok || x != float64(int(x)) {
				return fmt.Errorf("--set %s: %q is not a whole number", d.Name, text)
			}
			body.Text = strconv.Itoa(int(x))
		}
		s.knobs = append(s.knobs, process.Knob{Name: d.Name, Value: body.Text})
	}
	return nil
}

// Knobs lists what Options.Set can change; its type is internal to crx.
func (s *Script) Knobs() []process.Knob { return s.knobs }

// processes lists those that take no parameters, in the order defined.
func (s *Script) processes() (names []string) {
	for _, d := range s.evaluator.definitions {
		if d.process && d.Groups == nil && d.group == s.evaluator.definitions[0].group {
			names = append(names, d.Name)
		}
	}
	return names
}

// Defines reports whether the script defines a name at its top level.
func (s *Script) Defines(name string) bool {
	v := s.evaluator.globals[name]
	return v != nil && v.kind == kindFunction
}

// Network returns the process that an assertion is about.
func (a Assertion) Network() (*csp.Network, error) {
	if !a.Deadlock {
		return nil, fmt.Errorf("%s is not about deadlock", a.Text)
	}
	return a.script.network(a.process)
}

// Network returns a process, given by its name or by an expression. With none it
// returns MAIN, or else the last process that has no parameters.
func (s *Script) Network(entry string) (*csp.Network, error) {
	switch names := s.processes(); {
	case entry != "":
	case slices.Contains(names, "MAIN"):
		entry = "MAIN"
	case names == nil:
		return nil, s.file.At(0).Errorf("there is no process to check").Fix("add a line such as: assert P(0) :[deadlock free]")
	default:
		entry = names[len(names)-1]
	}
	n, err := syntax.ParseExpr(&source.File{Name: "--entry", Text: entry})
	if err != nil {
		return nil, err
	}
	r := &resolver{evaluator: s.evaluator}
	if r.node(n, nil, uses{}, nil); r.errors.Err() != nil {
		return nil, r.errors.Err()
	}
	r.findProcesses()
	return s.network(n)
}

func (s *Script) network(n *syntax.Node) (*csp.Network, error) {
	name := source.Printable(n.Source())
	sys := &system{
		evaluator: s.evaluator, names: map[string]int{}, rules: map[process.Party][]process.Rule{},
		byEvent: map[*value][]int{}, byChannel: map[*value][]int{}, merged: map[*value][]int{},
		channels: map[*value]int{}, calls: map[*process.Process]*value{},
		tree: &process.Tree{Root: &process.Process{Name: name, Label: name, Pos: n.Pos}, Knobs: s.knobs},
	}
	if fault := sys.run(func() { sys.split(sys.process(n, nil), nil, 0, sys.tree.Root) }); fault != nil {
		if fault.Pos.File == nil {
			fault.Pos = n.Pos
		}
		return nil, fault
	}
	sys.findAlphabets()
	sys.findPorts()
	return &csp.Network{Name: name, Tree: sys.tree, Model: func(yield func(process.System) bool) { yield(sys) }}, nil
}
