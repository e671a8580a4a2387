package grc

import (
	"regexp"
	"strings"
)

// A statement is a logical line of Python, without its comments.
type statement struct {
	indent int
	text   string
}

// piece matches a string, a comment, a continued line, a run of plain text, or any one character.
var piece = regexp.MustCompile(
	`(?s)""".*?"""|'''.*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|#[^\n]*|\\\n|[^"'#\\\n()\[\]{}]+|.`)

// splitStatements divides Python at the ends of lines that lie outside brackets and strings.
func splitStatements(code string) []statement {
	var statements []statement
	var line strings.Builder
	depth := 0
	for _, p := range piece.FindAllString(code+"\n", -1) {
		switch {
		case p == "\n" && depth <= 0:
			indented := strings.TrimRight(line.String(), " \t")
			text := strings.TrimLeft(indented, " \t")
			if text != "" {
				statements = append(statements, statement{indent: len(indented) - len(text), text: text})
			}
			line.Reset()
			continue
		case p[0] == '#' || p == "\\\n":
			continue
		case strings.Contains("([{", p):
			depth++
		case strings.Contains(")]}", p):
			depth--
		}
		line.WriteString(p)
	}
	return statements
}
