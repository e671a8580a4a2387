package reports

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/diagram"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
)

//go:embed page.html
var pageText string

// A page is sections of plots, drawings, tables and text.
type page struct {
	Title, Lead string
	Sections    []section
}

type section struct {
	Title    string
	Images   []image
	Drawings []drawing
	Tables   []*table.Table
	Lines    []string
}

type image struct {
	Title string
	Data  template.URL
}

type drawing struct {
	Title string
	SVG   template.HTML
}

func (p page) render() ([]byte, error) {
	var out bytes.Buffer
	if err := template.Must(template.New("").Parse(pageText)).Execute(&out, p); err != nil {
		return nil, fmt.Errorf("writing the page: %w", err)
	}
	return out.Bytes(), nil
}

// images embeds plots, so that the page needs no other file.
func images(figures []figure, files map[string][]byte) (all []image) {
	for _, f := range figures {
		all = append(all, image{f.Title, template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(files[f.name+".svg"]))})
	}
	return all
}

func (r *Report) page(figures []figure, files map[string][]byte) ([]byte, error) {
	h := r.set.Header
	p := page{Title: r.title(), Lead: strings.TrimSpace(fmt.Sprintf("%s of %s. %s",
		units.Count(int64(len(r.set.Measurements)), "measurement"), units.Count(int64(len(r.points)), "configuration"), r.simulated()))}
	p.Sections = []section{
		{Title: "Results", Tables: []*table.Table{r.table()}, Lines: r.remarks()},
		{Title: "Plots", Images: images(figures, files)},
	}
	if best := recommend(r.front()); best != nil {
		p.Sections = append(p.Sections, section{Title: "Blocks' shares of the work, at the recommended point", Tables: []*table.Table{best.Meters[0].ShareTable()}})
	}
	p.Sections = append(p.Sections, designSections(h.Design)...)

	knobs := &table.Table{Head: []string{"knob", "value"}, Left: 2}
	for _, name := range slices.Sorted(maps.Keys(h.Grid.Fixed)) {
		knobs.Add(name, h.Grid.Fixed[name])
	}
	p.Sections = append(p.Sections, section{Title: "Machine and settings", Tables: []*table.Table{{Head: []string{"machine", h.Machine.Host}, Left: 2, Rows: [][]string{
		{"processor", h.Machine.Kind()}, {"memory", units.Bytes(float64(h.Machine.MemoryBytes))},
		{"crx", h.CRXVersion + ", " + h.Machine.Go}, {"started", h.Started}, {"spec's SHA-256", h.SpecHash},
		{"runs", fmt.Sprintf("%s of %s", units.Count(int64(h.Grid.Repeats), "repeat"), units.SI(h.Grid.Duration, "s"))},
	}}, knobs}})
	return p.render()
}

func designSections(d results.Design) (sections []section) {
	graphs := section{Title: "Dataflow graphs", Lines: []string{"An arc shows the items written and read in a firing, and an actor its firings in an iteration."}}
	for i, g := range []*results.Graph{d.Graph, d.Expanded} {
		if g == nil {
			continue
		}
		stage := []string{"Stage 1, relative rates", "Stage 2, true rates"}[i]
		if len(g.Actors) <= diagram.MaxActors {
			graphs.Drawings = append(graphs.Drawings, drawing{stage, template.HTML(diagram.SVG(g))})
		}
		matrix := section{Title: "Topology matrix: " + strings.ToLower(stage), Tables: []*table.Table{g.ActorTable()}, Lines: []string{g.Summary() + "."}}
		if g.Topology != nil {
			matrix.Tables = append(matrix.Tables, g.MatrixTable())
		}
		sections = append(sections, matrix)
	}
	buffers := section{Title: "Buffers at scale 1", Tables: []*table.Table{results.BufferTable(d.Buffers)}, Lines: append(results.BufferNotes(d.Buffers), d.Notes...)}
	if d.Expanded.HasVariable() {
		graphs.Lines = append(graphs.Lines, results.VariableNote)
	}
	return append([]section{graphs, buffers}, sections...)
}
