// Package table lays out rows of text for a terminal.
package table

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/crx-radio/crx/internal/source"
)

// A Table is a heading row and body rows. Its first Left columns are aligned
// left, and the rest, which hold numbers, right; Remark makes the last one text.
type Table struct {
	Head   []string
	Rows   [][]string
	Left   int
	Remark bool
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// IsText reports whether a column is aligned left.
func (t *Table) IsText(column int) bool {
	return column < t.Left || t.Remark && column == len(t.Head)-1
}

// Format returns the table with each line after indent.
func (t *Table) Format(indent string) string {
	rows := t.Rows
	if t.Head != nil {
		rows = append([][]string{t.Head}, rows...)
	}
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text []byte
	for _, row := range rows {
		start := len(text)
		text = append(text, indent...)
		for i, cell := range row {
			pad := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell))
			before, after := pad, ""
			if t.IsText(i) {
				before, after = "", pad
			}
			text = append(text, before+source.Printable(cell)+after+"  "...)
		}
		text = append(text[:start+len(bytes.TrimRight(text[start:], " "))], '\n')
	}
	return string(text)
}
