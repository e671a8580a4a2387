package reports

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/chart"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
)

// A figure is a chart with its file's name, less the extension.
type figure struct {
	name string
	chart.Chart
}

func (f figure) file(format string) string { return f.name + "." + format }

// figures returns the chief meters' plots, and then each other that has something to show.
func (r *Report) figures() []figure {
	all := group(r.points, r.varied...)
	var chief []figure
	others := []figure{
		{name: "front", Chart: r.frontChart(all)},
		{name: "deadline", Chart: r.deadlineChart()},
	}
	for _, meter := range r.meters {
		if meter.Plot.File == "" || meter.Plot.ErrorRate {
			continue
		}
		f := r.scaleFigure(meter, all)
		if meter.Plot.Chief {
			chief = append(chief, f)
		} else {
			others = append(others, f)
		}
	}
	for _, knob := range r.varied {
		others = append(others, r.knobFigures(knob)...)
	}
	figures := slices.Concat(chief, filter(others, figure.hasPoints))
	makeNamesSafe(figures)
	return figures
}

func (f figure) hasPoints() bool {
	return slices.ContainsFunc(f.Lines, func(line chart.Line) bool { return len(line.Points) > 0 })
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9._-]`)

// longestName leaves room within a file system's 255 bytes for a number, an extension, and the
// marks of a temporary file.
const longestName = 200

// makeNamesSafe fits figures' names for use as files, as they hold names that come from a spec.
// Where two would then be the same, the later one gets a number.
func makeNamesSafe(figures []figure) {
	taken := map[string]bool{}
	for i, f := range figures {
		safe := unsafeInName.ReplaceAllString(f.name, "_")
		safe = safe[:min(len(safe), longestName)]
		name := safe
		for n := 2; taken[name]; n++ {
			name = fmt.Sprintf("%s-%d", safe, n)
		}
		taken[name] = true
		figures[i].name = name
	}
}

// meterChart returns a chart of a meter against an axis, with no lines yet.
func (r *Report) meterChart(meter results.Meter, x chart.Axis) chart.Chart {
	return chart.Chart{
		Title: r.title() + ": " + source.Printable(meter.Plot.Title),
		Note:  r.note(),
		X:     x,
		Y:     meterAxis(meter),
	}
}

func meterAxis(meter results.Meter) chart.Axis {
	name := source.Printable(meter.Plot.Axis)
	unit := source.Printable(meter.Unit)
	if meter.InDecibels() {
		// An axis would give its Unit a prefix. Nor does it start at 0, as 0 dB is not nothing.
		return chart.Axis{Label: name + " (" + unit + ")"}
	}
	// An axis that starts at 0 still reaches down to any reading below that.
	return chart.Axis{Label: name, Unit: unit, Log: !meter.Plot.Linear, Zero: meter.Plot.Linear}
}

// note goes under a plot, so that one that is copied elsewhere still says how it was measured.
func (r *Report) note() string {
	machine := r.set.Header.Machine
	note := fmt.Sprintf("%s Median and range of %s; %s, %s.", r.simulated(), r.repeats(), machine.CPU, machine.Kernels)
	return source.Printable(strings.TrimSpace(note))
}

// appendPoint appends the median and range of a meter at x, if the meter was read at p.
func appendPoint(points []chart.Point, x float64, p *results.Point, meter results.Meter) []chart.Point {
	spread, measured := p.Spread(meter)
	if !measured {
		return points
	}
	return append(points, chart.Point{X: x, Y: spread.Median, Low: spread.Least, High: spread.Most})
}

// mostLines keeps a chart readable where each point of a sweep would have a line.
const mostLines = 6

// thinned returns up to mostLines of the points, evenly spaced from the first.
func thinned(points []*results.Point) []*results.Point {
	step := (len(points)-1)/mostLines + 1
	var kept []*results.Point
	for i := 0; i < len(points); i += step {
		kept = append(kept, points[i])
	}
	return kept
}
