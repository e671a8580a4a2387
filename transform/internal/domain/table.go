// Package domain restates a radio in another tool's blocks: the domain mapping of
// Fayez 2013, section 6.3.
package domain

import (
	"maps"
	"regexp"
	"slices"

	"github.com/crx-radio/crx/internal/yamlfile"
	"github.com/crx-radio/crx/radios/block"
)

// A Table holds the counterparts in one tool that users' mapping files give. A key is a
// block's name, or as in "add COMPLEX", its name and the one type that the row is for.
type Table map[string][]Step

// A Step is one of the other tool's blocks. Its settings are those of block.Settings.
type Step struct {
	Class, Name string
	Settings    []Setting
}

// A Setting is a parameter's value.
type Setting struct{ Name, Value string }

// tableKey matches one of the blocks that a row of a mapping file is for.
var tableKey = regexp.MustCompile(`\S+( (BYTE|INT16|INT|REAL32|COMPLEX)\b)?`)

// Extend adds rows from a mapping file. A row may be for several blocks.
func (t Table) Extend(rows yamlfile.Node) {
	for _, row := range rows.Entries() {
		var steps []Step
		for _, item := range row.Items() {
			steps = append(steps, readStep(item))
		}
		for _, key := range tableKey.FindAllString(row.Key(), -1) {
			t[key] = steps
		}
	}
}

func readStep(n yamlfile.Node) Step {
	step := Step{Class: n.Get("block").Text()}
	for _, entry := range n.Entries() {
		switch entry.Key() {
		case "block":
		case "name":
			step.Name = entry.Text()
		case pythonSetting:
			step.Settings = append(step.Settings, Setting{Name: entry.Key(), Value: pythonSource(entry.Text())})
		default:
			step.Settings = append(step.Settings, Setting{Name: entry.Key(), Value: entry.Text()})
		}
	}
	return step
}

// pythonSetting holds the code of an embedded Python block.
const pythonSetting = "_source_code"

// namedPython gives the names by which a mapping file of version 1 may ask for the Python that
// stands for one of crx's blocks.
var namedPython = map[string]string{"encoder.py": "packet.encoder", "decoder.py": "packet.decoder"}

// pythonSource returns the code that a setting names, or else the setting itself.
func pythonSource(setting string) string {
	if b := block.Find(namedPython[setting]); b != nil {
		for _, c := range b.Counterparts {
			if c.Tool == block.GNURadio {
				return c.Steps[0].Settings[pythonSetting]
			}
		}
	}
	return setting
}

// steps returns what stands for a block in a tool, or nil. A user's row comes before the
// block's own counterpart, and one for its type of item before one for any.
func (t Table) steps(tool block.Tool, b *block.Block, scalar block.Scalar) []Step {
	for _, key := range []string{b.Name + " " + scalar.String(), b.Name} {
		if steps, given := t[key]; given {
			return steps
		}
	}
	for _, only := range []block.Scalar{scalar, block.Any} {
		for _, c := range b.Counterparts {
			if c.Tool == tool && c.Only == only {
				return stepsOf(c)
			}
		}
	}
	return nil
}

func stepsOf(c block.Counterpart) []Step {
	var steps []Step
	for _, declared := range c.Steps {
		step := Step{Class: declared.Class, Name: declared.Name}
		for _, name := range slices.Sorted(maps.Keys(declared.Settings)) {
			step.Settings = append(step.Settings, Setting{Name: name, Value: declared.Settings[name]})
		}
		steps = append(steps, step)
	}
	return steps
}
