package domain

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/flow"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// TypeNames are the scalars as GNU Radio Companion names them.
var TypeNames = map[block.Scalar]string{
	block.Byte:    "byte",
	block.Int16:   "short",
	block.Int32:   "int",
	block.Real:    "float",
	block.Complex: "complex",
}

// A use is what a counterpart's settings are filled in from.
type use struct {
	tool      block.Tool
	node      *flow.Node
	item      block.Item
	variables map[string]Setting // by the name of the knob
}

// fill replaces each ${NAME} in the settings.
func (u use) fill(settings []Setting) []Setting {
	var filled []Setting
	for _, s := range settings {
		value := os.Expand(s.Value, func(name string) string {
			return u.expand(name, s.Value == "${"+name+"}")
		})
		filled = append(filled, Setting{Name: s.Name, Value: value})
	}
	return filled
}

// expand returns what ${name} stands for. Unless that is a whole setting, it must bind as one term.
func (u use) expand(name string, whole bool) string {
	n := u.node
	switch {
	case name == "type":
		return TypeNames[u.item.Scalar]
	case name == "vlen":
		return strconv.Itoa(u.item.Length)
	case name == "clock" && n.Rate > 0:
		name = n.Block.Traits.Clock
		if share := n.Rate / n.Config.Real(name); share != 1 {
			return fmt.Sprintf("(%s) * %s", u.expand(name, true), units.Number(share))
		}
	}

	i := slices.IndexFunc(n.Block.Parameters, func(p block.Parameter) bool { return p.Name == name })
	if i < 0 {
		return "${" + name + "}"
	}
	var terms []string
	p := n.Block.Parameters[i]
	switch {
	case p.Kind == block.Text || p.Kind == block.Choice:
		return quote(n.Config.Text(name), u.tool)
	case p.Kind == block.ComplexNumber:
		for _, z := range n.Config.Complexes(name) {
			terms = append(terms, fmt.Sprintf("(%s + %sj)", units.Number(real(z)), units.Number(imag(z))))
		}
	case p.Array:
		for _, x := range n.Config.Reals(name) {
			terms = append(terms, units.Number(x))
		}
	default:
		formula := u.formula(i)
		if !whole && strings.ContainsAny(formula, " +-*/") {
			return "(" + formula + ")"
		}
		return formula
	}
	return strings.Join(terms, ", ")
}

// quote writes a string that Python and Ptolemy II both read as text. The braces and dollars of
// their templates are escaped, in octal, which both know. So is a quotation mark: Companion takes
// even \" for the end of a string, and rewrites the names of variables that follow it.
func quote(text string, tool block.Tool) string {
	var b strings.Builder
	b.WriteByte('"')
	for _, c := range strings.ToValidUTF8(text, "\uFFFD") {
		switch {
		case c == '\\':
			b.WriteString(`\\`)
		case unicode.IsControl(c) || strings.ContainsRune(`"${}`, c):
			fmt.Fprintf(&b, `\%03o`, c)
		case tool == block.GNURadio && unicode.In(c, unicode.Zl, unicode.Zp):
			// Companion would break the line at Unicode's separators, which octal cannot reach.
			fmt.Fprintf(&b, `\u%04x`, c)
		default:
			b.WriteRune(c)
		}
	}
	b.WriteByte('"')
	return b.String()
}

var (
	knobName = regexp.MustCompile(`\b[A-Za-z][\w.]*`)
	// portable leaves out division, which rounds differently in each language.
	portable = regexp.MustCompile(`^[\w.+\-*() ]+$`)
)

// formula returns the i-th argument as the spec wrote it, over the variables, where that gives
// the same number. Otherwise it returns the number.
func (u use) formula(i int) string {
	n := u.node
	number := n.Args[i][0]
	written := i < len(n.Formulas) && portable.MatchString(n.Formulas[i])
	if !written || !u.gives(n.Formulas[i], number) {
		return units.Number(number)
	}
	variableName := func(knob string) string { return u.variables[knob].Name }
	return knobName.ReplaceAllStringFunc(n.Formulas[i], variableName)
}

// gives reports whether a formula over the knobs comes to a number, as a REAL32.
func (u use) gives(formula string, number float64) bool {
	withValues := knobName.ReplaceAllStringFunc(formula, func(knob string) string {
		return "(" + u.variables[knob].Value + ")"
	})
	noNames := func(string) pyexpr.Value { return nil }
	value := new(pyexpr.Interpreter).Eval(withValues, noNames, pyexpr.Python3)
	n, isNumber := value.(pyexpr.Number)
	return isNumber && float32(n.Float64()) == float32(number)
}
