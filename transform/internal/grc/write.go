package grc

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform/internal/domain"
)

type document struct {
	Options     entry      `yaml:"options"`
	Blocks      []entry    `yaml:"blocks"`
	Connections []flowList `yaml:"connections"`
	Metadata    struct {
		Format int `yaml:"file_format"`
	} `yaml:"metadata"`
}

type entry struct {
	Name       string            `yaml:"name,omitempty"`
	ID         string            `yaml:"id,omitempty"`
	Parameters map[string]string `yaml:"parameters"`
	States     struct {
		Coordinate [2]int `yaml:"coordinate,flow"`
		Rotation   int    `yaml:"rotation"`
		State      string `yaml:"state"`
	} `yaml:"states"`
}

// A flowList is written on one line.
type flowList []string

func (l flowList) MarshalYAML() (any, error) {
	var n yaml.Node
	err := n.Encode([]string(l))
	n.Style = yaml.FlowStyle
	return &n, err
}

func placed(name, id string, x, y int, parameters map[string]string) entry {
	e := entry{Name: name, ID: id, Parameters: parameters}
	e.States.Coordinate, e.States.State = [2]int{16 + x, 16 + y}, "enabled"
	return e
}

// The canvas, in Companion's units.
const (
	columns, columnWidth, rowHeight = 6, 296, 216
	variableWidth, variableHeight   = 176, 120
	variablesInRow                  = columns * columnWidth / variableWidth
)

// Sizing says what buffers to ask GNU Radio for.
type Sizing struct {
	// Scale is 0 for its own. Iteration is our items on the busiest arc at scale 1.
	Scale     int
	Iteration int64
	Rates     Rates
}

// Write writes a flowgraph that needs no display. Its files are command-line parameters.
func Write(w io.Writer, m *domain.Model, s Sizing) error {
	d := &document{Options: placed("", "", 0, 0, map[string]string{
		"id": m.Name, "title": m.Name, "generate_options": "no_gui", "run_options": "run", "output_language": "python", "description": "Exported by crx",
	})}
	d.Metadata.Format = 1
	add := func(name, id string, parameters map[string]string) {
		n := len(d.Blocks) + 1
		d.Blocks = append(d.Blocks, placed(name, id, n%variablesInRow*variableWidth, n/variablesInRow*variableHeight, parameters))
	}
	add("imports", "import", map[string]string{"imports": "import os"})
	for _, v := range m.Variables {
		add(v.Name, "variable", map[string]string{"value": v.Value})
	}
	for _, p := range [][3]string{
		{"in_file", "str", "/dev/urandom"}, {"out_file", "str", "/dev/null"}, {"rf_in_file", "str", "/dev/zero"}, {"rf_out_file", "str", "/dev/null"},
	} {
		if mentions(m, p[0]) {
			add(p[0], "parameter", map[string]string{"label": p[0], "type": p[1], "value": p[2]})
		}
	}
	if s.Scale > 0 {
		add("buffer_scale", "variable", map[string]string{"value": fmt.Sprint(s.Scale)})
	}
	d.addStreams(m, s.Rates, (len(d.Blocks)/variablesInRow+1)*variableHeight+40)
	if s.Scale > 0 && m.Missing == nil {
		if err := d.size(s); err != nil {
			return fmt.Errorf("sizing the exported buffers: %w", err)
		}
	}
	return d.encode(w)
}

func mentions(m *domain.Model, name string) bool {
	return slices.ContainsFunc(m.Blocks, func(b domain.Block) bool {
		return slices.ContainsFunc(b.Settings, func(s domain.Setting) bool { return s.Value == name })
	})
}

func (d *document) addStreams(m *domain.Model, rates Rates, top int) {
	for _, b := range m.Blocks {
		parameters := map[string]string{}
		for _, s := range b.Settings {
			parameters[s.Name] = s.Value
		}
		if b.Alone && b.Class != "" {
			declareRates(parameters, b, rates)
		}
		if b.Class == "" {
			// Companion shows a block that it lacks in red, and keeps its connections.
			b.Class, parameters["comment"] = "crx_"+b.Name, "GNU Radio has no counterpart for "+b.Node.Block.Name
		}
		column, row := m.Place(b, columns)
		d.Blocks = append(d.Blocks, placed(b.Name, b.Class, column*columnWidth, top+row*rowHeight, parameters))
	}
	for _, w := range m.Wires {
		d.Connections = append(d.Connections, flowList{m.Blocks[w.From].Name, fmt.Sprint(w.Out), m.Blocks[w.To].Name, fmt.Sprint(w.In)})
	}
}

// declareRates gives a block's rates in its comment, if they could not otherwise be read back.
func declareRates(parameters map[string]string, b domain.Block, rates Rates) {
	if rates.byID(b.Class) != nil || declaration.MatchString(parameters["comment"]) {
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
	byPort := func(values []string) string { return `"[` + strings.Join(values, ", ") + `][port]"` }
	line := fmt.Sprintf("crx: {consume: %s, produce: %s, item: %s, vlen: %s, variable: %t}",
		byPort(consume), byPort(produce), byPort(items), byPort(lengths), variable)
	parameters["comment"] = strings.TrimSpace(parameters["comment"] + "\n" + line)
}

func (d *document) encode(w io.Writer) error {
	e := yaml.NewEncoder(w)
	e.SetIndent(2)
	return e.Encode(d)
}

// defaultBytes is GNU Radio's own buffer. A maximum can only lower it, and a minimum
// only raise it; given both, it heeds the maximum alone.
const defaultBytes = 64 << 10

// size reads the flowgraph back, for the traffic between the blocks of each chain.
func (d *document) size(s Sizing) error {
	var text strings.Builder
	if err := d.encode(&text); err != nil {
		return err
	}
	f, err := Read(&source.File{Name: "the export", Text: text.String()})
	if err != nil {
		return err
	}
	g, _, err := f.Graph(s.Rates)
	if err != nil {
		return err
	}
	a, err := sdf.Analyse(context.Background(), g.Dataflow())
	if err != nil {
		return err
	}
	traffic, err := a.Traffic()
	if err != nil {
		return err
	}
	times, outputs := max(s.Iteration/slices.Max(traffic), 1), map[string]int{}
	for i, arc := range g.Arcs {
		outputs[g.Nodes[arc.From].Name] = i
	}
	for _, e := range d.Blocks {
		if i, sends := outputs[e.Name]; sends {
			items, usual := fmt.Sprintf("%d * buffer_scale", traffic[i]*times), defaultBytes/g.Arcs[i].Item.Bytes()
			e.Parameters["minoutbuf"] = items
			e.Parameters["maxoutbuf"] = fmt.Sprintf("%[1]s if %[1]s < %d else 0", items, usual)
		}
	}
	return nil
}
