package pyexpr

// A suffix is a member's name, a subscript or a call, which follows a value.
type suffix func(f *frame, v Value) Value

// primary reads an atom with its suffixes.
func (p *parser) primary() term {
	atom := p.atom()
	var suffixes []suffix
	for s := p.suffix(); s != nil; s = p.suffix() {
		suffixes = append(suffixes, s)
	}
	return func(f *frame) Value {
		v := atom(f)
		for _, s := range suffixes {
			f.spend(1)
			v = s(f, v)
		}
		return v
	}
}

func (p *parser) atom() term {
	switch t := p.peek(); {
	case t.kind == numberToken:
		return literal(parseNumeral(p.next().text))
	case t.kind == textToken:
		var parts []Value // Python joins those that stand side by side
		for p.peek().kind == textToken {
			parts = append(parts, parseText(p.next().text))
		}
		return literal(joined(parts, ""))
	case p.take("("):
		return p.tupleOrGroup(")")
	case p.take("["):
		list, _ := p.items("]")
		return list
	case p.take("{"):
		return p.dict()
	}
	name := p.name()
	return func(f *frame) Value { return f.lookUp(name) }
}

// suffix returns nil if none comes next.
func (p *parser) suffix() suffix {
	switch {
	case p.take("."):
		name := p.name()
		return func(_ *frame, v Value) Value { return member(v, name) }
	case p.take("["):
		return p.subscript()
	case p.take("("):
		return p.arguments()
	}
	return nil
}

func (p *parser) subscript() suffix {
	start := p.bound()
	if p.take("]") {
		return func(f *frame, v Value) Value { return f.index(v, start(f)) }
	}
	p.need(":")
	stop := p.bound()
	step := literal(None{})
	if p.take(":") {
		step = p.bound()
	}
	p.need("]")
	return func(f *frame, v Value) Value { return f.slice(v, start(f), stop(f), step(f)) }
}

// bound reads a bound of a slice, which is None if it is left out.
func (p *parser) bound() term {
	if next := p.peek().text; next == ":" || next == "]" {
		return literal(None{})
	}
	return p.expression()
}

// arguments reads those of a call, and its closing bracket.
func (p *parser) arguments() suffix {
	var positional []term
	var keywords []string
	var keyworded []term
	p.commaSeparated(")", func() {
		if p.peek().kind != nameToken || p.tokens[1].text != "=" {
			argument, _ := p.expressionOrComprehension()
			positional = append(positional, argument)
			return
		}
		keywords = append(keywords, p.name())
		p.need("=")
		keyworded = append(keyworded, p.expression())
	})
	return func(f *frame, callee Value) Value {
		byKeyword := map[string]Value{}
		for i, keyword := range keywords {
			byKeyword[keyword] = keyworded[i].try(f)
		}
		return f.call(callee, tryAll(f, positional), byKeyword)
	}
}

func tryAll(f *frame, terms []term) []Value {
	values := make([]Value, len(terms))
	for i, t := range terms {
		values[i] = t.try(f)
	}
	return values
}

// commaSeparated reads items up to and including their end, and reports whether it met a comma.
func (p *parser) commaSeparated(end string, readItem func()) (hasComma bool) {
	for !p.take(end) {
		readItem()
		if !p.take(",") {
			p.need(end)
			break
		}
		hasComma = true
	}
	return hasComma
}

// tupleOrGroup reads what round brackets hold. One expression with no comma is only grouped by them.
func (p *parser) tupleOrGroup(end string) term {
	tuple, only := p.items(end)
	if only != nil {
		return only
	}
	return tuple
}

// items reads the items of a list, or a comprehension. If there is just one, with no comma, it is
// also returned alone.
func (p *parser) items(end string) (list, only term) {
	var items []term
	isComprehension := false
	hasComma := p.commaSeparated(end, func() {
		var item term
		item, isComprehension = p.expressionOrComprehension()
		items = append(items, item)
	})
	if len(items) == 1 && !hasComma {
		only = items[0]
	}
	if only != nil && isComprehension {
		return only, only
	}
	return func(f *frame) Value { return List{Items: tryAll(f, items)} }, only
}

func (p *parser) dict() term {
	var keys, values []term
	p.commaSeparated("}", func() {
		keys = append(keys, p.expression())
		p.need(":")
		values = append(values, p.expression())
	})
	return func(f *frame) Value {
		dict := Dict{Keys: tryAll(f, keys), Values: tryAll(f, values)}
		for i, key := range dict.Keys {
			if f.find(dict.Keys[:i], key) >= 0 {
				panic(Unknownf("a dict in it repeats a key"))
			}
		}
		return dict
	}
}

func (p *parser) expressionOrComprehension() (t term, isComprehension bool) {
	element := p.expression()
	if p.peek().text != "for" {
		return element, false
	}
	loops := p.clauses()
	return func(f *frame) Value {
		var list List
		loops(f, func(inner *frame) { list.Items = append(list.Items, element.try(inner)) })
		return list
	}, true
}

// A loop is the for and if clauses of a comprehension. It calls its body with each frame that passes them.
type loop func(f *frame, body func(*frame))

func (p *parser) clauses() loop {
	defer p.nest()()
	switch {
	case p.take("for"):
		names := p.names("in")
		source := p.disjunction()
		rest := p.clauses()
		return func(f *frame, body func(*frame)) {
			for _, item := range f.itemsOf(source(f)) {
				values := []Value{item}
				if len(names) > 1 {
					values = f.itemsOf(item)
				}
				rest(f.withAll(names, values), body)
			}
		}
	case p.take("if"):
		test := p.disjunction()
		rest := p.clauses()
		return func(f *frame, body func(*frame)) {
			if IsTrue(test(f)) {
				rest(f, body)
			}
		}
	}
	return func(f *frame, body func(*frame)) { body(f) }
}

// names reads the variables of a lambda or a loop, and the token that ends them.
func (p *parser) names(end string) []string {
	var names []string
	p.commaSeparated(end, func() { names = append(names, p.name()) })
	if len(names) > maxNesting {
		panic(Unknownf("it binds over %d names at once", maxNesting))
	}
	return names
}

// withAll returns a frame in which each name has its value.
func (f *frame) withAll(names []string, values []Value) *frame {
	const stepsForFrame = 4
	f.spend(stepsForFrame * (1 + len(names)))
	if len(names) != len(values) {
		panic(Unknownf("it gives %d values to %d names", len(values), len(names)))
	}
	for i, name := range names {
		f = f.with(name, values[i])
	}
	return f
}
