package pyexpr

import "slices"

// A term is a parsed expression. It panics with an Unknown, and never returns one.
type term func(*frame) Value

// try evaluates a term whose value need not be known, such as an item of a list.
func (t term) try(f *frame) Value {
	f.spend(1)
	return attempt(func() Value { return t(f) })
}

func literal(v Value) term { return func(*frame) Value { return v } }

// A parser reads tokens by recursive descent. Its methods panic with an Unknown.
type parser struct {
	tokens []token
	depth  int
}

func parse(text string) term {
	p := &parser{tokens: scan(text)}
	if p.peek().kind == endToken {
		panic(Unknownf("it is empty"))
	}
	return p.tupleOrGroup("")
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

// take passes over the next token if it has some text. The end has none.
func (p *parser) take(text string) bool {
	if p.peek().text != text {
		return false
	}
	p.next()
	return true
}

func (p *parser) need(text string) {
	if !p.take(text) {
		panic(p.unexpected())
	}
}

func (p *parser) name() string {
	if p.peek().kind != nameToken {
		panic(p.unexpected())
	}
	return p.next().text
}

func (p *parser) unexpected() Unknown {
	if p.peek().kind == endToken {
		return Unknownf("it ends too soon")
	}
	return Unknownf("%.20q is not expected", p.peek().text)
}

// nest counts a level of nesting, and returns the function that ends it.
func (p *parser) nest() func() {
	p.depth++
	if p.depth > maxNesting {
		panic(Unknownf("it nests past the limit of %d", maxNesting))
	}
	return func() { p.depth-- }
}

func (p *parser) expression() term {
	defer p.nest()()
	if p.take("lambda") {
		return p.lambda()
	}
	ifTrue := p.disjunction()
	if !p.take("if") {
		return ifTrue
	}
	test := p.disjunction()
	p.need("else")
	ifFalse := p.expression()
	return func(f *frame) Value {
		if IsTrue(test(f)) {
			return ifTrue(f)
		}
		return ifFalse(f)
	}
}

func (p *parser) lambda() term {
	names := p.names(":")
	body := p.expression()
	return func(f *frame) Value {
		return Function(func(c Call) Value { return body(f.withAll(names, c.args)) })
	}
}

func (p *parser) disjunction() term { return p.shortCircuit("or", p.conjunction) }

func (p *parser) conjunction() term { return p.shortCircuit("and", p.negation) }

// shortCircuit reads operands that are joined by "and" or by "or".
func (p *parser) shortCircuit(op string, operand func() term) term {
	operands := []term{operand()}
	for p.take(op) {
		operands = append(operands, operand())
	}
	if len(operands) == 1 {
		return operands[0]
	}
	return func(f *frame) Value {
		var v Value
		for _, operand := range operands {
			f.spend(1)
			v = operand(f)
			if IsTrue(v) == (op == "or") {
				break
			}
		}
		return v
	}
}

func (p *parser) negation() term {
	if !p.take("not") {
		return p.comparison()
	}
	defer p.nest()()
	operand := p.negation()
	return func(f *frame) Value { return Bool(!IsTrue(operand(f))) }
}

// comparison reads a chain such as 0 < x <= 1.
func (p *parser) comparison() term {
	operands := []term{p.binary(0)}
	var operators []string
	for op := p.comparator(); op != ""; op = p.comparator() {
		operators = append(operators, op)
		operands = append(operands, p.binary(0))
	}
	if operators == nil {
		return operands[0]
	}
	return func(f *frame) Value {
		left := operands[0](f)
		for i, op := range operators {
			f.spend(1)
			right := operands[i+1](f)
			if !f.holds(op, left, right) {
				return Bool(false)
			}
			left = right
		}
		return Bool(true)
	}
}

// comparator reads the operator of a comparison, if one comes next.
func (p *parser) comparator() string {
	switch p.peek().text {
	case "==", "!=", "<", "<=", ">", ">=", "in":
		return p.next().text
	case "not":
		p.next()
		p.need("in")
		return "not in"
	case "is":
		p.next()
		if p.take("not") {
			return "is not"
		}
		return "is"
	}
	return ""
}

// precedence lists the binary operators, from those that bind least tightly.
var precedence = [][]string{{"|"}, {"^"}, {"&"}, {"<<", ">>"}, {"+", "-"}, {"*", "/", "//", "%"}}

func (p *parser) binary(level int) term {
	if level == len(precedence) {
		return p.unary()
	}
	operands := []term{p.binary(level + 1)}
	var operators []string
	for slices.Contains(precedence[level], p.peek().text) {
		operators = append(operators, p.next().text)
		operands = append(operands, p.binary(level+1))
	}
	if operators == nil {
		return operands[0]
	}
	return func(f *frame) Value {
		v := operands[0](f)
		for i, op := range operators {
			v = f.apply(op, v, operands[i+1](f))
		}
		return v
	}
}

func (p *parser) unary() term {
	defer p.nest()()
	switch op := p.peek().text; op {
	case "+", "-":
		p.next()
		operand := p.unary()
		return func(f *frame) Value { return f.apply(op, Int(0), operand(f)) }
	case "~":
		p.next()
		operand := p.unary()
		return func(f *frame) Value { return f.apply("^", Int(-1), operand(f)) }
	}
	base := p.primary()
	if !p.take("**") {
		return base
	}
	exponent := p.unary()
	return func(f *frame) Value { return f.apply("**", base(f), exponent(f)) }
}
