package reports

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/table"
)

// Markdown is Text for a pull request.
func (c *Comparison) Markdown() []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "### %s: %s\n\n", escapeMarkdown(c.after.title()), escapeMarkdown(c.verdict()))
	for _, warning := range c.warnings {
		fmt.Fprintf(&out, "> Warning: %s\n\n", escapeMarkdown(warning))
	}
	writeMarkdownTable(&out, c.table())
	fmt.Fprintf(&out, "\n%s\n", escapeMarkdown(strings.Join(c.notes(), " ")))
	return out.Bytes()
}

func writeMarkdownTable(out *bytes.Buffer, t *table.Table) {
	writeMarkdownRow(out, t.Head)
	for column := range t.Head {
		if t.IsText(column) {
			out.WriteString("|---")
		} else {
			out.WriteString("|--:") // aligned right
		}
	}
	out.WriteString("|\n")
	for _, row := range t.Rows {
		writeMarkdownRow(out, row)
	}
}

func writeMarkdownRow(out *bytes.Buffer, cells []string) {
	for _, cell := range cells {
		fmt.Fprintf(out, "| %s ", escapeMarkdown(cell))
	}
	out.WriteString("|\n")
}

// markup matches a character that Markdown, or a forge that shows it, gives a meaning.
var markup = regexp.MustCompile("[\\\\`*_\\[\\]<>|&#!~@]")

func escapeMarkdown(text string) string {
	return markup.ReplaceAllString(source.Printable(text), `\$0`)
}
