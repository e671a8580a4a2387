package occam

import (
	"slices"

	"github.com/crx-radio/crx/csp/occam/internal/syntax"
	"github.com/crx-radio/crx/internal/process"
)

// callBlock records a call of a library block. It takes no part in the reactive model.
func (c *compiler) callBlock(n *syntax.Call, signature process.Signature) {
	signature = withoutOmitted(signature, len(n.Args))
	names := parameterNames(signature)
	arity(n, names)
	c.blocks++
	c.instance(n, func() {
		c.owner.Library = true
		for i, p := range signature {
			refuseNamedArgument(n, n.Args[i], names)
			o := c.operand(n.Args[i], nil)
			if p.Role == process.Constant {
				c.owner.Args = append(c.owner.Args, c.blockArgument(n.Name, p, o))
			} else {
				c.blockChannels(n, names, p, o)
			}
		}
	})
}

// withoutOmitted drops optional parameters, from the last, until as many are left as are given.
func withoutOmitted(signature process.Signature, given int) process.Signature {
	signature = slices.Clone(signature)
	for i := len(signature) - 1; i >= 0 && len(signature) > given; i-- {
		if signature[i].Optional {
			signature = slices.Delete(signature, i, i+1)
		}
	}
	return signature
}

// parameterNames returns a block's parameters as messages show them.
func parameterNames(signature process.Signature) []string {
	var names []string
	for _, p := range signature {
		name := p.Name + marks[p.Role]
		if p.Array {
			name = "[" + name + ", …]"
		}
		names = append(names, name)
	}
	return names
}

// refuseNamedArgument reports an argument such as factor=2, which occam reads as a comparison.
func refuseNamedArgument(n *syntax.Call, argument syntax.Node, names []string) {
	comparison, ok := argument.(*syntax.Operation)
	if !ok || comparison.Operator != "=" {
		return
	}
	if slices.Contains(names, comparison.Left.Where().Text()) {
		panic(comparison.Pos.Errorf("arguments are not named").
			Fix("give the values alone, in the order %s", callPattern(n, names)))
	}
}

// blockChannels records the channel, or the array of them, that is given for a block's port.
func (c *compiler) blockChannels(n *syntax.Call, names []string, port process.Parameter, o operand) {
	o = c.settled(o)
	isArray := o.typ.kind == kindArray
	if o.typ.base().kind != kindChannel || isArray != port.Array {
		wanted := "a channel"
		if port.Array {
			wanted = "an array of channels"
		}
		panic(o.pos.Errorf("%s of %s is %s, and this is %s", port.Name, n.Name, wanted, o.typ).
			Fix("call it as %s", callPattern(n, names)))
	}

	o = c.stored(directed(o, marks[port.Role]))
	if !o.constant() && !c.rehearsal {
		panic(o.pos.Errorf("a block's channels must be fixed").
			Fix("use constant subscripts, or those of a replicated PAR"))
	}
	for _, channel := range c.useChannel(port.Role, o) {
		c.buffered[channel] = true
	}
}

// blockArgument returns the constant that is given for a block's parameter. In a rehearsal
// it may not be known yet, and then has no numbers.
func (c *compiler) blockArgument(block string, p process.Parameter, o operand) process.Value {
	if !suitsParameter(o.typ, p) {
		panic(o.pos.Errorf("%s of %s is %s, and this is %s", p.Name, block, p.Takes, o.typ).
			Fix("see `crx list blocks`"))
	}
	if o.constant() {
		return process.Value{Pos: o.pos, Numbers: c.appendNumbers(nil, o)}
	}
	if !c.rehearsal {
		panic(o.pos.Errorf("%s of %s must be a constant", p.Name, block).
			Fix("declare it as a VAL; at the top level that makes it a knob"))
	}
	return process.Value{Pos: o.pos}
}

// suitsParameter reports whether a type has the shape of a constant: one number, or a row.
func suitsParameter(t *typ, p process.Parameter) bool {
	switch {
	case !t.data():
		return false
	case t.scalar():
		return !p.Array || p.OrSingle
	case p.OrSingle:
		// The row is the parts of one number, which the letters of a string cannot be.
		return t.base() != typeByte
	}
	return p.Array
}

// appendNumbers appends the numbers of a constant, with its tables and records laid flat.
func (c *compiler) appendNumbers(numbers []float64, o operand) []float64 {
	for _, part := range o.parts {
		numbers = c.appendNumbers(numbers, part)
	}
	if o.expr != nil || o.place != nil {
		for i, v := range c.values(o) {
			numbers = append(numbers, v.number(o.typ.slotType(i)))
		}
	}
	return numbers
}
