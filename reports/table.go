package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/table"
)

// Text is the table of medians, with the points that no other beats marked and
// one of them recommended.
func (r *Report) Text() string { return tableWithNotes(r.table(), r.remarks()...) }

// tableWithNotes lays out a table for a terminal, and below it, a line for each note.
func tableWithNotes(t *table.Table, notes ...string) string {
	return t.Format("") + "\n" + strings.Join(notes, "\n") + "\n"
}

// table has a row for each point: its knobs, its medians and a remark.
func (r *Report) table() *table.Table {
	knobs := r.pointKnobs()
	meters := filter(r.meters, r.hasColumn)
	t := &table.Table{Remark: true}
	for _, knob := range knobs {
		t.Head = append(t.Head, knob.Name)
	}
	for _, meter := range meters {
		t.Head = append(t.Head, source.Printable(meter.Heading))
	}
	t.Head = append(t.Head, "")

	best := r.recommended()
	for _, p := range r.ordered() {
		var row []string
		for _, knob := range knobs {
			row = append(row, setting(p.Knobs, knob))
		}
		for _, meter := range meters {
			row = append(row, medianCell(p, meter))
		}
		row = append(row, r.rowRemark(p, best))
		t.Add(row...)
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

func medianCell(p *results.Point, meter results.Meter) string {
	spread, measured := p.Spread(meter)
	if !measured {
		return "-"
	}
	return source.Printable(meter.Format(spread.Median))
}

func (r *Report) rowRemark(p, best *results.Point) string {
	switch {
	case p == best:
		return "* recommended"
	case slices.Contains(r.front(), p):
		return "*"
	case len(p.Errors) > 0:
		return "failed"
	}
	return ""
}

// The remarks under the table.
const (
	frontRemark       = "Medians. * No other point matches it on %s, and betters it on one."
	recommendedRemark = "Recommended: %s. Of the points within %g%% of the best throughput, " +
		"it has least latency, and then least memory."
	noLatencyRemark = "Latency is not measured where nothing keeps time or nothing arrives, " +
		"or where the buffers take over 10 s (or --duration) to fill and drain."
)

// remarks explain the table.
func (r *Report) remarks() []string {
	lines := []string{fmt.Sprintf(frontRemark, chiefMeterNames())}
	knobs := append([]results.Knob{results.ScaleKnob}, r.varied...)
	if best := r.recommended(); best != nil {
		lines = append(lines, fmt.Sprintf(recommendedRemark, label(best.Knobs, knobs...), 100*throughputMargin))
	}
	for _, p := range r.points {
		if len(p.Errors) > 0 {
			firstLine, _, _ := strings.Cut(p.Errors[0], "\n")
			point := label(p.Knobs, knobs...)
			lines = append(lines, fmt.Sprintf("Failed at %s: %s", point, source.Printable(firstLine)))
		}
	}
	if slices.ContainsFunc(r.points, lacksLatency) {
		lines = append(lines, noLatencyRemark)
	}
	if simulated := r.simulated(); simulated != "" {
		lines = append(lines, simulated)
	}
	return lines
}

// chiefMeterNames lists the chief meters for a sentence, each by the name of its plot.
func chiefMeterNames() string {
	var names []string
	for _, meter := range chiefMeters() {
		names = append(names, meter.Plot.File)
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

// lacksLatency reports whether a point was measured, but not its latency.
func lacksLatency(p *results.Point) bool {
	return len(p.Meters) > 0 && len(p.Values(results.LatencyP50)) == 0
}
