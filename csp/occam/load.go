package occam

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/csp/occam/internal/syntax"
	"github.com/crx-radio/crx/internal/process"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/spelling"
)

// libraryName is what a program includes to use library blocks.
const libraryName = "crx.module"

func isLibrary(name string) bool { return name == libraryName || name == "crx.lib" || name == "crx" }

// Options choose and adjust the network. The zero value reads a plain program.
type Options struct {
	// Entry names the PROC to expand; the default is the last.
	Entry string
	// Set replaces the values of top-level VALs. Other names are ignored.
	Set map[string]string
	// Sealed refuses every #INCLUDE and #USE but crx.module, so that no file is read.
	Sealed bool
	// Library holds the blocks of crx.module; its type is internal to crx.
	Library map[string]process.Signature
}

// Read expands an occam program. Included files are looked for beside name.
func Read(name string, text []byte, o Options) (*csp.Network, error) {
	p, err := Parse(name, text, o)
	if err != nil {
		return nil, err
	}
	return p.Network(o)
}

// A Program is an occam program that has been parsed, with all that it includes. It can be
// expanded many times, and by several goroutines at once.
type Program struct {
	file *source.File
	tree *syntax.File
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
	tree, err := syntax.Parse(file, o.include)
	if err != nil {
		return nil, err
	}
	return &Program{file: file, tree: tree}, nil
}

// Network is the half of Read that expands the entry process.
func (program *Program) Network(o Options) (*csp.Network, error) {
	file, tree := program.file, program.tree
	root := &thread{eager: true}
	c := &compiler{options: o, checked: map[*syntax.Routine]bool{}, names: map[string]int{}}
	c.threads, c.buffered = []*thread{root}, map[int]bool{}
	c.situation = situation{thread: root, owner: &process.Process{}, function: -1}
	c.enter()
	for _, t := range builtinTypes {
		c.bind(t.name, entity{typ: t})
	}
	for _, d := range tree.Declarations {
		c.declare(d, true)
	}
	if len(c.errors) == 0 {
		c.attempt(func() { c.entry(file, tree) })
	}
	if err := c.errors.Err(); err != nil {
		return nil, err
	}
	c.memory = c.machine.slots
	p := c.program
	p.slice()
	return &csp.Network{
		Name: root.name, Notes: c.notes, Model: p.model,
		Tree: &process.Tree{Root: c.owner, Channels: p.channels, Knobs: c.knobs},
	}, nil
}

// include also finds the source of a compiled library, x.occ for #USE "x.lib".
func (o Options) include(from *source.File, name string) (*source.File, error) {
	if isLibrary(name) {
		return nil, nil
	} else if o.Sealed {
		return nil, errors.New("this spec may include only crx.module")
	}
	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(from.Name), path)
	}
	if extension := filepath.Ext(path); slices.Contains([]string{"", ".lib", ".tce"}, strings.ToLower(extension)) {
		if path = strings.TrimSuffix(path, extension) + ".occ"; strings.EqualFold(path, filepath.Clean(from.Name)) {
			return nil, nil
		}
	}
	file, err := source.OpenIncluded(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return file, err
}

// entry expands the program's own process, or else the chosen PROC.
func (c *compiler) entry(file *source.File, tree *syntax.File) {
	root, body := c.thread, tree.Main
	if body != nil && c.options.Entry == "" {
		c.owner.Name, c.owner.Pos = "main", at(body)
	} else {
		r := c.chooseEntry(file, tree)
		c.owner.Name, c.owner.Pos, c.scope, body = r.Name.Name, r.Name.Pos, r.scope, r.Body
		c.enter()
		for _, f := range r.Formals {
			c.environment(f)
		}
	}
	root.name, c.owner.Label = c.owner.Name, c.owner.Name
	c.calls++
	c.process(body)
	root.end = c.pc()
	c.emit(&instruction{op: opEnd, pos: c.owner.Pos})
	c.owner.Inputs, c.owner.Outputs = distinct(c.owner.Inputs), distinct(c.owner.Outputs)
}

func (c *compiler) chooseEntry(file *source.File, tree *syntax.File) *routine {
	var names []string
	for _, d := range tree.Declarations {
		if r, ok := d.(*syntax.Routine); ok && r.Results == nil {
			names = append(names, r.Name.Name)
		}
	}
	if names == nil {
		panic(file.At(0).Errorf("there is no PROC to check").Fix("`crx new dbpsk-link radio.occ` writes a radio to start from"))
	}
	name := cmp.Or(c.options.Entry, names[len(names)-1])
	if e, _ := c.scope.find(name); e.routine != nil && e.routine.Results == nil {
		return e.routine
	}
	panic(source.Pos{}.Errorf("%s: there is no PROC %s", file.Name, name).
		Fix("%s", spelling.Hint(name, names, "its PROCs are "+strings.Join(names[max(len(names)-20, 0):], ", "))))
}

// environment binds a parameter of the entry: a channel to the world outside, a
// knob if it is set, or else an unknown value.
func (c *compiler) environment(f syntax.Formal) {
	t, name := c.typ(f.Type), f.Name.Name
	if text, set := c.options.Set[name]; set && f.Mode == "VAL" {
		o := c.setting(name, text, t)
		o.name = name
		c.bindOperand(name, c.abbreviate(f, t, c.knob(o, t)))
		return
	}
	if !t.sized() {
		if t.data() && f.Mode == "" {
			t = arrayOf(1<<10, t.element) // the free memory that INMOS programs are given
		} else {
			panic(f.Name.Pos.Errorf("the entry's parameter %s has no size", name).Fix("give it one, or call this PROC from another and make that the entry"))
		}
	}
	o := directed(c.create(f.Name, t, true), f.Mark)
	o.writable = o.writable && f.Mode != "VAL"
	c.bindOperand(name, o)
}
