package reports

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/atomicfile"
	"github.com/crx-radio/crx/internal/chart"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/table"
)

// A Trend is several sweeps in order.
type Trend struct {
	reports []*Report
	whole   *Report // set if they are shards of one sweep
}

// LoadTrend reads the results in each folder.
func LoadTrend(dirs ...string) (*Trend, error) {
	t := &Trend{}
	var sets []*results.Set
	for _, dir := range dirs {
		r, err := Load(dir)
		if err != nil {
			return nil, err
		}
		t.reports, sets = append(t.reports, r), append(sets, r.set)
	}
	if len(sets) == 0 {
		return nil, fmt.Errorf("a trend needs at least one folder of results")
	} else if results.AreShards(sets) {
		t.whole = newReport(strings.Join(dirs, " "), results.Merge(sets))
	}
	return t, nil
}

// Warnings say where a sweep is unlike the one before.
func (t *Trend) Warnings() (warnings []string) {
	for i := 1; i < len(t.reports); i++ {
		warnings = append(warnings, unlike(t.reports[i-1], t.reports[i])...)
	}
	return warnings
}

// table follows the point that the last sweep recommends.
func (t *Trend) table() (*table.Table, string) {
	last := t.reports[len(t.reports)-1]
	followed := last.points[0]
	if best := recommend(last.front()); best != nil {
		followed = best
	}
	out := &table.Table{Head: []string{"results", "crx", "memory", "latency p50", "throughput", "reconfiguration"}, Left: 2}
	for _, r := range t.reports {
		row := []string{r.name, r.set.Header.CRXVersion}
		for _, s := range chiefMeters {
			cell := "-"
			if spread, ok := r.point(followed.Knobs).Spread(s); ok {
				cell = s.Format(spread.Median)
			}
			row = append(row, cell)
		}
		out.Add(row...)
	}
	return out, strings.TrimSpace(fmt.Sprintf("Medians at %s. %s", label(followed.Knobs, append(varied(last.points), scaleKnob)), last.simulated()))
}

// point is empty if the sweep lacks it.
func (r *Report) point(k results.Settings) *results.Point {
	if i := slices.IndexFunc(r.points, func(p *results.Point) bool { return p.Knobs.Key() == k.Key() }); i >= 0 {
		return r.points[i]
	}
	return &results.Point{}
}

// Text is a row for each sweep.
func (t *Trend) Text() string {
	if t.whole != nil {
		return t.whole.Text()
	}
	rows, note := t.table()
	return rows.Format("") + "\n" + note + "\n"
}

// MarshalJSON lists each sweep as Report does.
func (t *Trend) MarshalJSON() ([]byte, error) {
	if t.whole != nil {
		return t.whole.MarshalJSON()
	}
	return json.Marshal(map[string][]*Report{"results": t.reports})
}

// Write puts a plot of each meter and report.html in dir, as Report.Write does.
func (t *Trend) Write(dir string, formats ...string) error {
	if t.whole != nil {
		if err := mayOverlay(dir); err != nil {
			return err
		}
		return t.whole.Write(dir, formats...)
	}
	last, x := t.reports[len(t.reports)-1], chart.Axis{Label: "Results, in the order given"}
	for i := 0; i < len(t.reports); i += len(t.reports)/9 + 1 {
		x.Ticks = append(x.Ticks, chart.Tick{Value: float64(i), Label: source.Printable(filepath.Base(t.reports[i].name))})
	}
	points, knobs := last.ordered(), append(varied(last.points), scaleKnob)
	var figures []figure
	for _, s := range chiefMeters {
		c := chart.Chart{Title: last.title() + ": " + s.Plot.Title, Note: last.note(), X: x, Y: yAxis(s)}
		for i := 0; i < len(points); i += (len(points)-1)/mostLines + 1 {
			line := chart.Line{Label: label(points[i].Knobs, knobs), Colour: len(c.Lines)}
			for at, r := range t.reports {
				line.Points = appendPoint(line.Points, float64(at), r.point(points[i].Knobs), s)
			}
			c.Lines = append(c.Lines, line)
		}
		figures = append(figures, figure{s.Plot.File, c})
	}
	rows, note := t.table()
	return writeOverview(dir, formats, figures, page{Title: last.title() + ": trend", Sections: []section{
		{Title: "Results", Tables: []*table.Table{rows}, Lines: append([]string{note}, t.Warnings()...)},
	}})
}

func mayOverlay(dir string) error {
	if atomicfile.Exists(filepath.Join(dir, results.FileName)) {
		return fmt.Errorf("%s holds a sweep, whose plots would be replaced\n  choose another --dir", dir)
	}
	return nil
}

// writeOverview writes the plots and page of more than one sweep.
func writeOverview(dir string, formats []string, figures []figure, p page) (err error) {
	files := map[string][]byte{}
	if err := mayOverlay(dir); err != nil {
		return err
	} else if err := renderAll(files, figures, formats); err != nil {
		return err
	}
	p.Sections = append(p.Sections, section{Title: "Plots", Images: images(figures, files)})
	if files["report.html"], err = p.render(); err != nil {
		return err
	}
	return writeAll(dir, files)
}
