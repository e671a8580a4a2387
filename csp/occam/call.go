package occam

import (
	"slices"
	"strings"

	"github.com/crx-radio/crx/csp/occam/internal/syntax"
	"github.com/crx-radio/crx/internal/process"
	"github.com/crx-radio/crx/internal/units"
)

// rehearse walks a routine with stand-ins for its arguments, and keeps only the
// faults. So an unused PROC is checked too.
func (c *compiler) rehearse(r *routine) {
	slots := len(c.machine.slots)
	defer func() { c.machine.slots = c.machine.slots[:slots] }()
	c.within(func() {
		c.thread, c.construct, c.owner, c.rehearsal = &thread{}, nil, &process.Process{}, true
		c.uncertain, c.function = false, -1
		c.enter()
		for _, f := range r.Formals {
			o := c.allocate(f.Name.Name, f.Name.Pos, c.typ(f.Type))
			o.writable = f.Mode != "VAL" && o.typ.data()
			if r.Results != nil && f.Mode != "VAL" {
				panic(f.Name.Pos.Errorf("the parameters of a FUNCTION are values").Fix("write VAL before the type"))
			}
			c.bindOperand(f.Name.Name, directed(o, f.Mark))
		}
		if r.Results == nil {
			c.process(r.Body)
		} else {
			c.attempt(func() { c.valof(r) })
		}
	})
}

func arity(n *syntax.Call, names []string) {
	if len(n.Args) != len(names) {
		panic(n.Pos.Errorf("%s takes %s, and is given %d", n.Name, units.Count(int64(len(names)), "argument"), len(n.Args)).
			Fix("call it as %s (%s)", n.Name, strings.Join(names, ", ")))
	}
}

// inline binds a routine's formals to a call's arguments and runs body there.
func (c *compiler) inline(r *routine, n *syntax.Call, body func()) {
	var names []string
	for _, f := range r.Formals {
		names = append(names, f.Name.Name+f.Mark)
	}
	arity(n, names)
	c.limit(n.Pos, c.calls, maxCalls, "nested call")
	c.spend(n.Pos, 8)
	caller := c.scope
	c.within(func() {
		c.scope = r.scope
		c.enter()
		for i, f := range r.Formals {
			t, callee := c.typ(f.Type), c.scope
			c.scope = caller
			o := c.operand(n.Args[i], t)
			c.scope = callee
			c.bindOperand(f.Name.Name, c.abbreviate(f, t, o))
		}
		c.calls++
		body()
	})
}

func (c *compiler) callProcedure(n *syntax.Call) {
	e, found := c.scope.find(n.Name)
	switch {
	case e.block != nil:
		c.callBlock(n, e.block)
	case e.routine != nil && e.routine.Results == nil:
		c.inline(e.routine, n, func() {
			if !c.rehearsal {
				c.instance(n, func() {
					c.owner.Actor = c.actorOf(n, e.routine.Body)
					c.process(e.routine.Body)
				})
			}
		})
	case found:
		panic(n.Pos.Errorf("%s is %s, not a PROC", n.Name, e.what()))
	case !c.callPredefined(n):
		c.callAbsent(n)
	}
}

// instance records a call in the tree of processes.
func (c *compiler) instance(n *syntax.Call, body func()) {
	parent := c.owner
	p := &process.Process{Name: n.Name, Label: n.Name + c.indices, Pos: n.Pos, Conditional: c.uncertain}
	parent.Children = append(parent.Children, p)
	c.within(func() {
		c.owner, c.indices = p, ""
		body()
	})
	p.Inputs, p.Outputs = distinct(p.Inputs), distinct(p.Outputs)
	parent.Inputs, parent.Outputs = append(parent.Inputs, p.Inputs...), append(parent.Outputs, p.Outputs...)
}

func distinct(channels []int) []int {
	seen := map[int]bool{}
	return slices.DeleteFunc(channels, func(channel int) bool {
		defer func() { seen[channel] = true }()
		return seen[channel]
	})
}

// callBlock records a library block. It takes no part in the reactive model.
func (c *compiler) callBlock(n *syntax.Call, signature process.Signature) {
	signature = slices.Clone(signature)
	for i := len(signature) - 1; i >= 0 && len(signature) > len(n.Args); i-- {
		if signature[i].Optional {
			signature = slices.Delete(signature, i, i+1)
		}
	}
	var names []string
	for _, p := range signature {
		if name := p.Name + marks[p.Role]; p.Array {
			names = append(names, "["+name+", …]")
		} else {
			names = append(names, name)
		}
	}
	arity(n, names)
	c.blocks++
	c.instance(n, func() {
		c.owner.Library = true
		for i, p := range signature {
			if named, is := n.Args[i].(*syntax.Operation); is && named.Operator == "=" && slices.Contains(names, named.Left.Where().Text()) {
				panic(named.Pos.Errorf("arguments are not named").Fix("give the values alone, in the order %s (%s)", n.Name, strings.Join(names, ", ")))
			}
			o := c.operand(n.Args[i], nil)
			if p.Role == process.Constant {
				c.owner.Args = append(c.owner.Args, c.blockArgument(n.Name, p, o))
				continue
			}
			o = c.settled(o)
			if o.typ.base().kind != kindChannel || (o.typ.kind == kindArray) != p.Array {
				panic(o.pos.Errorf("%s of %s is %s, and this is %s", p.Name, n.Name,
					map[bool]string{false: "a channel", true: "an array of channels"}[p.Array], o.typ).
					Fix("call it as %s (%s)", n.Name, strings.Join(names, ", ")))
			}
			if o = c.stored(directed(o, marks[p.Role])); !o.constant() && !c.rehearsal {
				panic(o.pos.Errorf("a block's channels must be fixed").Fix("use constant subscripts, or those of a replicated PAR"))
			}
			for _, channel := range c.useChannel(p.Role, o) {
				c.buffered[channel] = true
			}
		}
	})
}

func (c *compiler) blockArgument(block string, p process.Parameter, o operand) process.Value {
	argument := process.Value{Pos: o.pos}
	var add func(o operand)
	add = func(o operand) {
		for _, part := range o.parts {
			add(part)
		}
		if o.expr != nil || o.place != nil {
			for i, v := range c.values(o) {
				argument.Numbers = append(argument.Numbers, v.number(o.typ.slotType(i)))
			}
		}
	}
	switch {
	case !o.typ.data() || o.typ.scalar() == p.Array && !p.OrSingle:
		panic(o.pos.Errorf("%s of %s is %s, and this is %s", p.Name, block, p.Takes, o.typ).Fix("see `crx list blocks`"))
	case o.constant():
		add(o)
	case !c.rehearsal:
		panic(o.pos.Errorf("%s of %s must be a constant", p.Name, block).Fix("declare it as a VAL; at the top level that makes it a knob"))
	}
	return argument
}

// callFunction inlines a FUNCTION. Wanted types what an absent one returns.
func (c *compiler) callFunction(n *syntax.Call, wanted []*typ) (results []operand) {
	e, found := c.scope.find(n.Name)
	if !found {
		return c.callUndeclared(n, wanted)
	}
	r := e.routine
	if r == nil || r.Results == nil {
		panic(n.Pos.Errorf("%s is %s, not a FUNCTION", n.Name, e.what()))
	}
	start, firstOwn := c.pc(), len(c.machine.slots)
	c.inline(r, n, func() {
		if !c.rehearsal {
			results = c.valof(r)
			return
		}
		for _, t := range r.Results {
			results = append(results, c.allocate("", n.Pos, c.typ(t)))
		}
	})
	if !c.rehearsal {
		c.precompute(start, firstOwn, results)
	}
	for i := range results {
		results[i].pos, results[i].name, results[i].writable = n.Pos, "", false
	}
	return results
}

func (c *compiler) callUndeclared(n *syntax.Call, wanted []*typ) (results []operand) {
	var args []operand
	for _, arg := range n.Args {
		args = append(args, c.operand(arg, nil))
	}
	if result, ok := c.standard(n.Name, args, n.Pos); ok {
		return []operand{result}
	}
	if !c.fromAbsentLibrary(n.Name) {
		panic(c.undeclared(n.Pos, n.Name))
	}
	for _, t := range wanted {
		results = append(results, c.mystery(n.Pos, n.Name, t))
	}
	return results
}

func (c *compiler) valof(r *routine) (results []operand) {
	c.function = len(c.machine.slots)
	c.scoped(r.Body, func(n syntax.Process) {
		v := n.(*syntax.Valof)
		if v.Body != nil {
			c.process(v.Body)
		}
		var types []*typ
		for _, t := range r.Results {
			types = append(types, c.typ(t))
		}
		results = c.results(v.Results, types)
	})
	return results
}

// precompute runs the code from start if it reads nothing older than itself, and
// replaces it and its results by constants.
func (c *compiler) precompute(start, firstOwn int, results []operand) {
	code := c.thread.code
	old := func(p *place) bool { return p.variable.slot < firstOwn }
	for _, in := range code[start:] {
		if reads, _ := in.places(func(*place) bool { return true }, nil); slices.ContainsFunc(reads, old) {
			return
		}
	}
	if slices.ContainsFunc(results, func(o operand) bool { return slices.ContainsFunc(o.reads(), old) || !o.typ.sized() }) {
		return
	}
	m := &c.machine
	defer func() { m.fault = nil }()
	for pc, steps := start, 0; pc < len(code); steps++ {
		var ok bool
		if pc, ok = m.step(code[pc], pc); !ok || m.fault != nil || steps > 1<<20 {
			return
		}
		if steps%64 == 63 {
			c.spend(code[start].pos, 1)
		}
	}
	values := make([][]value, len(results))
	for i, o := range results {
		if values[i] = c.values(o); m.fault != nil || slices.Contains(values[i], unknown) {
			return
		}
	}
	c.thread.code = code[:start]
	for i, o := range results {
		results[i] = c.allocate("", o.pos, o.typ)
		v := results[i].place.variable
		v.constant = true
		copy(m.slots[v.slot:], values[i])
	}
}
