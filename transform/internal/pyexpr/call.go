package pyexpr

import "slices"

// A Function can be called. It gives up by panicking with an Unknown, as the methods of Call do.
type Function func(Call) Value

// Constant returns a function that always gives one value.
func Constant(v Value) Function { return func(Call) Value { return v } }

// A Call holds a function's arguments. Its methods take an argument's position, and the
// keyword by which it may be given instead.
type Call struct {
	frame    *frame
	args     []Value
	keywords map[string]Value
}

// Has reports whether an argument was given.
func (c Call) Has(position int, keyword string) bool {
	return position < len(c.args) || c.keywords[keyword] != nil
}

// Default returns the call with an argument filled in, if that was not given.
func (c Call) Default(position int, keyword string, v Value) Call {
	if c.Has(position, keyword) {
		return c
	}
	keywords := map[string]Value{keyword: v}
	for name, given := range c.keywords {
		keywords[name] = given
	}
	c.keywords = keywords
	return c
}

// Value returns an argument, which must be given and known.
func (c Call) Value(position int, keyword string) Value {
	if position < len(c.args) {
		return known(c.args[position])
	}
	if c.keywords[keyword] == nil {
		panic(Unknownf("a call in it lacks an argument"))
	}
	return known(c.keywords[keyword])
}

// Float returns an argument that must be a real number.
func (c Call) Float(position int, keyword string) float64 {
	return as[Number](c.Value(position, keyword)).float
}

// Int returns an argument that must be a whole number.
func (c Call) Int(position int, keyword string) int {
	return as[Number](c.Value(position, keyword)).count()
}

// Text returns an argument that must be text.
func (c Call) Text(position int, keyword string) string {
	return string(as[Text](c.Value(position, keyword)))
}

// Items returns the items of an argument.
func (c Call) Items(position int, keyword string) []Value {
	items := c.frame.itemsOf(c.Value(position, keyword))
	c.frame.spend(len(items))
	return items
}

// Member returns a number that is a member of an argument, or that a method of it gives.
func (c Call) Member(position int, keyword, name string) float64 {
	v := member(c.Value(position, keyword), name)
	if is[Function](v) {
		v = c.frame.call(v, nil, nil)
	}
	return as[Number](v).float
}

// Unknowns returns a list of which only the length is known.
func (c Call) Unknowns(length int, isArray bool) List {
	c.frame.spend(length)
	item := Unknownf("it uses an item of a list that only Python can fill")
	return List{Items: slices.Repeat([]Value{item}, max(length, 0)), IsArray: isArray}
}

// only refuses a call with more arguments than the function takes into account.
func (c Call) only(most int) Call {
	if len(c.args)+len(c.keywords) > most {
		panic(Unknownf("a call in it has arguments that only Python can use"))
	}
	return c
}

// call calls a value.
func (f *frame) call(callee Value, args []Value, keywords map[string]Value) Value {
	f.spend(1)
	if f.in.calls >= maxCalls {
		panic(Unknownf("its calls nest past the limit of %d", maxCalls))
	}
	f.in.calls++
	defer func() { f.in.calls-- }()
	return known(as[Function](callee)(Call{frame: f, args: args, keywords: keywords}))
}
