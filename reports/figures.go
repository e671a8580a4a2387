package reports

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/chart"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
)

// A figure is a chart with its file's name.
type figure struct {
	name string
	chart.Chart
}

// chiefMeters are those on which points are ranked, and that trends follow.
var chiefMeters = slices.DeleteFunc(slices.Clone(results.AllMeters), func(m results.Meter) bool { return !m.Plot.Chief })

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9._-]`)

// fileName makes a name that comes from a spec safe to write.
func fileName(name string) string { return unsafeInName.ReplaceAllString(name, "_") }

func yAxis(m results.Meter) chart.Axis {
	return chart.Axis{Label: source.Printable(m.Plot.Axis), Unit: source.Printable(m.Unit), Log: !m.Plot.Linear, Zero: m.Plot.Linear}
}

// figures returns the chief meters' plots, and then each other that has something to show.
func (r *Report) figures() []figure {
	all := group(r.points, varied(r.points))
	var chief, others []figure
	for _, m := range r.meters {
		if m.Plot.File == "" || m.Plot.ErrorRate {
			continue
		}
		f := figure{name: fileName(m.Plot.File), Chart: againstScale(m, r.title(), r.note(), all)}
		if m.Plot.Chief {
			chief = append(chief, f)
		} else {
			others = append(others, f)
		}
	}
	figures := slices.Concat(chief, r.realTimeFigures(all), drawn(others...))
	for _, knob := range varied(r.points) {
		figures = append(figures, r.knobFigures(knob)...)
	}
	return figures
}

// drawn keeps the figures that have something to show.
func drawn(figures ...figure) []figure {
	return slices.DeleteFunc(figures, func(f figure) bool {
		return !slices.ContainsFunc(f.Lines, func(l chart.Line) bool { return len(l.Points) > 0 })
	})
}

func (r *Report) note() string {
	h := r.set.Header
	return source.Printable(strings.TrimSpace(fmt.Sprintf("%s Median and range of %s; %s, %s.",
		r.simulated(), units.Count(int64(h.Grid.Repeats), "repeat"), h.Machine.CPU, h.Machine.Kernels)))
}

func againstScale(meter results.Meter, title, note string, all []series) chart.Chart {
	c := chart.Chart{Title: title + ": " + source.Printable(meter.Plot.Title), Note: note, X: chart.Axis{Label: "Buffer scale (iterations per arc)", Log: true}, Y: yAxis(meter)}
	var scales []int
	for i, one := range all {
		main, baseline := chart.Line{Label: one.label, Colour: i}, chart.Line{Level: true, Colour: i}
		if len(all) == 1 {
			main.Label, baseline.Colour = brief(meter), chart.Grey
		}
		for _, p := range one.points {
			if p.Knobs.Scale == 0 {
				baseline.Points = appendPoint(baseline.Points, 0, p, meter)
			} else {
				main.Points, scales = appendPoint(main.Points, float64(p.Knobs.Scale), p, meter), append(scales, p.Knobs.Scale)
			}
		}
		c.Lines = append(c.Lines, main)
		for k := 0; len(all) == 1 && k < len(meter.Plot.Beside); k++ {
			beside, _ := results.FindMeter(results.AllMeters, meter.Plot.Beside[k])
			extra := chart.Line{Label: brief(beside), Colour: k + 1, Shape: k + 1}
			for _, p := range one.points {
				extra.Points = appendPoint(extra.Points, float64(p.Knobs.Scale), p, beside)
			}
			c.Lines = append(c.Lines, extra)
		}
		if i == len(all)-1 {
			baseline.Label = "Baseline, 64 KiB an arc"
		}
		c.Lines = append(c.Lines, baseline)
	}
	slices.Sort(scales)
	for _, scale := range slices.Compact(scales) {
		c.X.Ticks = append(c.X.Ticks, chart.Tick{Value: float64(scale), Label: strconv.Itoa(scale)})
	}
	return c
}

func appendPoint(points []chart.Point, x float64, p *results.Point, meter results.Meter) []chart.Point {
	if s, ok := p.Spread(meter); ok {
		return append(points, chart.Point{X: x, Y: s.Median, Low: s.Least, High: s.Most})
	}
	return points
}

// brief leaves out of a legend what its axis says.
func brief(m results.Meter) string { return source.Printable(strings.TrimSuffix(m.Label, " latency")) }
