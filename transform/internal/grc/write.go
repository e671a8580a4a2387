package grc

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/transform/internal/domain"
)

// The canvas, in Companion's units. Rows of variables lie above the stream blocks. The spacing
// leaves room for a block's list of parameters, and keeps to Companion's grid of 8.
const (
	margin = 16

	blocksInRow = 6
	blockWidth  = 296
	blockHeight = 216

	variableWidth     = 176
	variableHeight    = 120
	variablesInRow    = blocksInRow * blockWidth / variableWidth
	gapBelowVariables = 40
)

// fileParameters are the command-line parameters that a counterpart may name as its file. Their
// defaults let a flowgraph run with no files.
var fileParameters = []domain.Setting{
	{Name: "in_file", Value: "/dev/urandom"},
	{Name: "out_file", Value: "/dev/null"},
	{Name: "rf_in_file", Value: "/dev/zero"},
	{Name: "rf_out_file", Value: "/dev/null"},
}

// Write writes a flowgraph that needs no display. Its files are command-line parameters.
func Write(w io.Writer, m *domain.Model, s Sizing) error {
	d := newDocument(m.Name)
	d.addVariable("imports", "import", map[string]string{"imports": "import os"})
	for _, v := range m.Variables {
		d.addVariable(v.Name, "variable", map[string]string{"value": v.Value})
	}
	for _, p := range fileParameters {
		if mentions(m, p.Name) {
			d.addVariable(p.Name, "parameter", map[string]string{"label": p.Name, "type": "str", "value": p.Value})
		}
	}
	if s.Scale.Iterations > 0 {
		d.addVariable(scaleVariable, "variable", map[string]string{"value": s.Scale.String()})
	}
	d.addBlocks(m, s.Rates)
	d.addConnections(m)

	// A stand-in has no rates that could be read back, and cannot be run.
	if s.Scale.Iterations > 0 && m.Missing == nil {
		err := d.sizeBuffers(s)
		if err != nil {
			return fmt.Errorf("sizing the exported buffers: %w", err)
		}
	}
	return d.encode(w)
}

func newDocument(name string) *document {
	options := map[string]string{
		"id":               name,
		"title":            name,
		"description":      "Exported by crx",
		"generate_options": "no_gui",
		"run_options":      "run",
		"output_language":  "python",
	}
	return &document{
		Options:  entry{Parameters: options, States: enabledAt(0, 0)},
		Metadata: metadata{Format: fileFormat},
	}
}

func enabledAt(x, y int) states {
	return states{Coordinate: [2]int{margin + x, margin + y}, State: "enabled"}
}

// addVariable adds a block that has no ports, in the next place at the top of the canvas.
func (d *document) addVariable(name, id string, parameters map[string]string) {
	place := len(d.Blocks) + 1 // the options have the first
	x := place % variablesInRow * variableWidth
	y := place / variablesInRow * variableHeight
	d.Blocks = append(d.Blocks, entry{Name: name, ID: id, Parameters: parameters, States: enabledAt(x, y)})
}

// mentions reports whether any block has a setting that is just a name.
func mentions(m *domain.Model, name string) bool {
	for _, b := range m.Blocks {
		for _, s := range b.Settings {
			if s.Value == name {
				return true
			}
		}
	}
	return false
}

// addBlocks adds the stream blocks, below the variables.
func (d *document) addBlocks(m *domain.Model, rates Rates) {
	variableRows := len(d.Blocks)/variablesInRow + 1
	top := variableRows*variableHeight + gapBelowVariables
	for _, b := range m.Blocks {
		e := entry{Name: b.Name, ID: b.Class, Parameters: map[string]string{}}
		for _, s := range b.Settings {
			e.Parameters[s.Name] = s.Value
		}
		if b.Class == "" {
			// Companion shows a block that it lacks in red, and keeps its connections.
			e.ID = "crx_" + b.Name
			e.Parameters["comment"] = "GNU Radio has no counterpart for " + b.Node.Block.Name
		} else if b.Alone {
			declareRates(e.Parameters, b, rates)
		}
		column, row := m.Place(b, blocksInRow)
		e.States = enabledAt(column*blockWidth, top+row*blockHeight)
		d.Blocks = append(d.Blocks, e)
	}
}

func (d *document) addConnections(m *domain.Model) {
	for _, w := range m.Wires {
		from := m.Blocks[w.From].Name
		to := m.Blocks[w.To].Name
		d.Connections = append(d.Connections, connection{from, strconv.Itoa(w.Out), to, strconv.Itoa(w.In)})
	}
}

// declareRates gives a block's rates in its comment, if they could not otherwise be read back.
func declareRates(parameters map[string]string, b domain.Block, rates Rates) {
	if known, _ := rates.byID(b.Class); known != nil || declaration.MatchString(parameters["comment"]) {
		return
	}
	n := b.Node
	var consume, produce, items, lengths []string
	variable := false
	for port := range n.In {
		consume = append(consume, strconv.Itoa(n.Design.Input(port).Rate))
	}
	for port, item := range n.Config.Out {
		out := n.Design.Output(port)
		produce = append(produce, strconv.Itoa(out.Rate))
		items = append(items, "'"+domain.TypeNames[item.Scalar]+"'")
		lengths = append(lengths, strconv.Itoa(item.Length))
		variable = variable || out.Bound > 0 || out.Burst > 0
	}
	line := fmt.Sprintf("crx: {consume: %s, produce: %s, item: %s, vlen: %s, variable: %t}",
		byPort(consume), byPort(produce), byPort(items), byPort(lengths), variable)
	parameters["comment"] = strings.TrimSpace(parameters["comment"] + "\n" + line)
}

// byPort returns the column of a row that has one of the values for each port.
func byPort(values []string) string { return `"[` + strings.Join(values, ", ") + `][port]"` }
