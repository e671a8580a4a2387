package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/cmd/crx/internal/batch"
	"github.com/crx-radio/crx/internal/results"
)

// gridFlags say which values of the knobs to try.
type gridFlags struct {
	lists map[string]*[]string // by the name of one of crx's own knobs
	pairs []string             // each NAME=A,B,C
}

func (f *gridFlags) register(cmd *cobra.Command) {
	f.lists = map[string]*[]string{}
	for _, knob := range results.AllKnobs {
		f.lists[knob.Name] = registerList(cmd, knob.ListName, placeholder(knob)+"s", knob.ListHelp)
	}
	cmd.Flags().StringArrayVar(&f.pairs, "knob", nil,
		"try several values of a knob, as `NAME=A,B,C`; may be repeated")
}

// parse returns the grid. Where --knob names one of crx's own, it overrides that knob's flag.
func (f *gridFlags) parse() (batch.Grid, error) {
	var grid batch.Grid
	for _, pair := range f.pairs {
		name, list, _ := cutPair(pair)
		if err := grid.Add(name, splitValues(list)); err != nil {
			return batch.Grid{}, fmt.Errorf("--knob %s: %w\n  write --knob NAME=A,B,C", pair, err)
		}
	}
	for _, knob := range results.AllKnobs {
		values := *f.lists[knob.Name]
		_, overridden := grid.Own[knob.Name]
		if len(values) == 0 || overridden {
			continue
		}
		if err := grid.Add(knob.Name, values); err != nil {
			return batch.Grid{}, fmt.Errorf("--%s: %w", knob.ListName, err)
		}
	}
	return grid, nil
}

// splitValues splits a list at the commas that are outside brackets and quotes, as a value
// may be an array or a text. It leaves out empty values.
func splitValues(list string) []string {
	var values []string
	add := func(text string) {
		if value := strings.TrimSpace(text); value != "" {
			values = append(values, value)
		}
	}
	var (
		start  int // of the value being read
		depth  int // of brackets
		quoted bool
	)
	for i, c := range list {
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
			// A comma or a bracket here is part of the text.
		case strings.ContainsRune("[({", c):
			depth++
		case strings.ContainsRune("])}", c):
			depth--
		case c == ',' && depth == 0:
			add(list[start:i])
			start = i + 1
		}
	}
	add(list[start:])
	return values
}
