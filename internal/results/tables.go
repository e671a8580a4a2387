package results

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
)

// Marked is an arc's name, starred if its rate depends on the data.
func Marked(name string, variable bool) string {
	if variable {
		return name + " *"
	}
	return name
}

// VariableNote explains the star.
const VariableNote = "* The rate depends on the data; the arc is sized for its bound."

const fusedNote = "A fused arc has no buffer: its two blocks run as one. Running with --buffer ARC=ITEMS gives it one."

// BufferNotes explains whatever BufferTable marks.
func BufferNotes(buffers []Buffer) []string {
	var notes []string
	if slices.ContainsFunc(buffers, func(b Buffer) bool { return b.Variable }) {
		notes = append(notes, VariableNote)
	}
	if slices.ContainsFunc(buffers, func(b Buffer) bool { return b.Fused }) {
		notes = append(notes, fusedNote)
	}
	return notes
}

// BufferTable lists buffers. The counts are items.
func BufferTable(buffers []Buffer) *table.Table {
	t := &table.Table{Head: []string{"arc", "item", "Γ·q·scale", "delay", "history", "slack", "bytes"}, Left: 2}
	var total int64
	for _, b := range buffers {
		bytes := units.Grouped(b.Bytes)
		if b.Fused {
			bytes = "fused"
		}
		t.Add(
			Marked(b.Arc, b.Variable),
			b.Item,
			countOrDash(b.Items),
			countOrDash(b.Initial),
			countOrDash(b.History),
			countOrDash(b.Slack+b.Crossing),
			bytes,
		)
		total += b.Bytes
	}
	t.Add("total", "", "", "", "", "", units.Grouped(total))

	// The least sizes are found for every arc or for none.
	if len(buffers) > 0 && buffers[0].Least > 0 {
		addLeastColumns(t, buffers)
	}
	return t
}

func countOrDash(n int) string {
	if n == 0 {
		return "-"
	}
	return units.Grouped(int64(n))
}

// addLeastColumns extends a table of buffers with the least sizes that keep the graph live.
func addLeastColumns(t *table.Table, buffers []Buffer) {
	t.Head = append(t.Head, "least live", "bytes")
	var total int64
	for i, b := range buffers {
		bytes := b.Least * int64(b.ItemBytes)
		t.Rows[i] = append(t.Rows[i], units.Grouped(b.Least), units.Grouped(bytes))
		total += bytes
	}
	totalRow := len(buffers)
	t.Rows[totalRow] = append(t.Rows[totalRow], "", units.Grouped(total))
}

// HasVariable reports whether any arc's rate depends on the data.
func (g *Graph) HasVariable() bool {
	return g != nil && slices.ContainsFunc(g.Arcs, func(a Arc) bool { return a.Variable })
}

// MatrixTable shows the topology matrix Γ, with each actor by its number.
func (g *Graph) MatrixTable() *table.Table {
	t := &table.Table{Head: []string{"Γ"}, Left: 1}
	for i := range g.Actors {
		t.Head = append(t.Head, strconv.Itoa(i))
	}
	for i, row := range g.Topology[:min(len(g.Topology), len(g.Arcs))] {
		cells := []string{Marked(g.Arcs[i].Name, g.Arcs[i].Variable)}
		for _, n := range row {
			cells = append(cells, strconv.FormatInt(n, 10))
		}
		t.Add(cells...)
	}
	return t
}

// ActorTable lists the actors by number, with the repetition vector.
func (g *Graph) ActorTable() *table.Table {
	t := &table.Table{Head: []string{"", "actor", "q"}, Left: 2}
	for i, name := range g.Actors {
		q := "-"
		if i < len(g.Repetition) {
			q = string(g.Repetition[i].Value)
		}
		t.Add(strconv.Itoa(i), name, q)
	}
	return t
}

// Summary is the graph's verdict in a line.
func (g *Graph) Summary() string {
	actors := units.Count(int64(len(g.Actors)), "actor")
	arcs := units.Count(int64(len(g.Arcs)), "arc")
	text := fmt.Sprintf("%s, %s, rank %s", actors, arcs, units.Grouped(int64(g.Rank)))
	if g.Components > 1 {
		text += " over " + units.Count(int64(g.Components), "component")
	}
	switch {
	case !g.Consistent:
		return text + ": inconsistent"
	case !g.Live:
		return text + ": consistent, not live"
	}
	return text + ": consistent and live"
}
