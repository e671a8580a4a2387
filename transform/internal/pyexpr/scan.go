package pyexpr

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// The patterns of Python's tokens.
const (
	spacePattern    = `(?:\s|\\\n|#.*)+`
	textPattern     = `[rRbBuU]{0,2}(?:"""(?s:.*?)"""|'''(?s:.*?)'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')`
	numberPattern   = `0[xXbBoO][\da-fA-F_]+L?|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][-+]?\d{1,3})?[jJL]?`
	namePattern     = `[\pL_][\pL\d_]*`
	operatorPattern = `\*\*|//|<<|>>|[<>=!]=|[-+*/%&|^~()\[\]{},:<>=.]`
)

// tokenPattern has a group for each tokenKind, in order.
var tokenPattern = regexp.MustCompile(
	`^(?:(` + strings.Join([]string{spacePattern, textPattern, numberPattern, namePattern, operatorPattern}, `)|(`) + `))`)

type tokenKind int

const (
	endToken tokenKind = iota
	spaceToken
	textToken
	numberToken
	nameToken
	operatorToken
)

type token struct {
	kind tokenKind
	text string
}

// scan splits an expression into tokens, of which the last is an endToken.
func scan(text string) []token {
	if len(text) > maxBytes {
		panic(Unknownf("it passes the limit of 1 MiB"))
	}
	var tokens []token
	for text != "" {
		groups := tokenPattern.FindStringSubmatch(text)
		if groups == nil {
			panic(Unknownf("%.1q is not expected", text))
		}
		kind := spaceToken
		for groups[kind] == "" {
			kind++
		}
		if kind != spaceToken {
			tokens = append(tokens, token{kind: kind, text: groups[0]})
		}
		text = text[len(groups[0]):]
	}
	return append(tokens, token{kind: endToken})
}

// parseNumeral returns the value of a numberToken.
func parseNumeral(numeral string) Value {
	if digits, isImaginary := strings.CutSuffix(strings.ToLower(numeral), "j"); isImaginary {
		return Complex(complex(0, parseNumber(digits).float))
	}
	return parseNumber(strings.TrimSuffix(numeral, "L")) // which marks a long in Python 2
}

var realNumeral = regexp.MustCompile(`^[-+]?(?:` + numberPattern + `)$`)

func parseNumber(numeral string) Number {
	const mostDigits = 1000
	if len(numeral) > mostDigits || !realNumeral.MatchString(numeral) {
		panic(Unknownf("%.20q is not a number", numeral))
	}
	const baseByPrefix = 0
	if n, isWhole := new(big.Int).SetString(numeral, baseByPrefix); isWhole {
		return whole(n)
	}
	exact, isNumber := new(big.Rat).SetString(numeral)
	if !isNumber {
		panic(Unknownf("%.20q is not a number", numeral))
	}
	x, _ := exact.Float64()
	return meaning(exact, x)
}

// parseText returns the value of a textToken.
func parseText(literal string) Text {
	body := strings.TrimLeft(literal, "rRbBuU")
	isRaw := strings.ContainsAny(literal[:len(literal)-len(body)], "rR")
	quotes := 1
	if len(body) >= len(`""""""`) && body[0] == body[1] {
		quotes = 3
	}
	body = body[quotes : len(body)-quotes]
	if isRaw {
		return Text(body)
	}
	var text strings.Builder
	for body != "" {
		quote := byte('"')
		if strings.HasPrefix(body, `\'`) {
			quote = '\''
		}
		c, _, rest, err := strconv.UnquoteChar(body, quote)
		if err != nil { // a bare quote, or a backslash that Python keeps
			c = rune(body[0])
			rest = body[1:]
		}
		text.WriteRune(c)
		body = rest
	}
	return Text(text.String())
}
