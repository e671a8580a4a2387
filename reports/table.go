package reports

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/table"
)

func (r *Report) ordered() []*results.Point {
	points := slices.Clone(r.points)
	slices.SortStableFunc(points, compareBy(varied(r.points)))
	return points
}

func (r *Report) table() *table.Table {
	knobs := append(varied(r.points), scaleKnob)
	t := &table.Table{Head: slices.Clone(knobs), Remark: true}
	meters := slices.DeleteFunc(slices.Clone(r.meters), func(m results.Meter) bool { return !r.hasColumn(m) })
	for _, meter := range meters {
		t.Head = append(t.Head, source.Printable(meter.Heading))
	}
	t.Head = append(t.Head, "")
	front := r.front()
	best := recommend(front)
	for _, p := range r.ordered() {
		var row []string
		for _, knob := range knobs {
			row = append(row, setting(p.Knobs, knob))
		}
		for _, meter := range meters {
			cell := "-"
			if s, ok := p.Spread(meter); ok {
				cell = meter.Format(s.Median)
			}
			row = append(row, cell)
		}
		remark := ""
		switch {
		case p == best:
			remark = "* recommended"
		case slices.Contains(front, p):
			remark = "*"
		case len(p.Errors) > 0:
			remark = "failed"
		}
		t.Add(append(row, remark)...)
	}
	return t
}

func (r *Report) hasColumn(meter results.Meter) bool {
	everNonzero := slices.ContainsFunc(r.points, func(p *results.Point) bool {
		spread, _ := p.Spread(meter)
		return spread.Median != 0
	})
	return meter.Heading != "" && (meter.AlwaysShown || everNonzero)
}

// remarks explain the table.
func (r *Report) remarks() []string {
	lines := []string{"Medians. * No other point matches it on memory, latency, throughput and reconfiguration, and betters it on one."}
	knobs := append([]string{scaleKnob}, varied(r.points)...)
	if best := recommend(r.front()); best != nil {
		lines = append(lines, fmt.Sprintf("Recommended: %s. Of the points within 10%% of the best throughput, it has least latency, and then least memory.", label(best.Knobs, knobs)))
	}
	unpaced := false
	for _, p := range r.points {
		if len(p.Errors) > 0 {
			first, _, _ := strings.Cut(p.Errors[0], "\n")
			lines = append(lines, fmt.Sprintf("Failed at %s: %s", label(p.Knobs, knobs), source.Printable(first)))
		}
		unpaced = unpaced || len(p.Meters) > 0 && p.Values(results.LatencyP50) == nil
	}
	if unpaced {
		lines = append(lines, "Latency is not measured where nothing keeps time or nothing arrives, or where the buffers take over 10 s (or --duration) to fill and drain.")
	}
	if note := r.simulated(); note != "" {
		lines = append(lines, note)
	}
	return lines
}

// Text is the table of medians, with the points that no other beats marked and
// one of them recommended.
func (r *Report) Text() string {
	return r.table().Format("") + "\n" + strings.Join(r.remarks(), "\n") + "\n"
}

// MarshalJSON gives what Text does, with each meter's median under its CSV name.
func (r *Report) MarshalJSON() ([]byte, error) {
	type point struct {
		Knobs    results.Settings   `json:"knobs"`
		Medians  map[string]float64 `json:"medians"`
		Unbeaten bool               `json:"unbeaten"`
		Errors   []string           `json:"errors,omitempty"`
	}
	summary := struct {
		Spec        string            `json:"spec"`
		Dir         string            `json:"dir"`
		Simulated   []string          `json:"simulated"`
		Points      []point           `json:"points"`
		Recommended *results.Settings `json:"recommended"`
	}{Spec: r.set.Header.Spec, Dir: r.name, Simulated: r.set.Header.Simulated}
	front := r.front()
	if best := recommend(front); best != nil {
		summary.Recommended = &best.Knobs
	}
	for _, p := range r.ordered() {
		medians := map[string]float64{}
		for _, meter := range r.meters {
			if s, ok := p.Spread(meter); ok {
				medians[meter.Key] = s.Median
			}
		}
		summary.Points = append(summary.Points, point{p.Knobs, medians, slices.Contains(front, p), p.Errors})
	}
	return json.Marshal(summary)
}
