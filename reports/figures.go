package reports

import (
	"fmt"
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

// A subject is a meter that gets a plot, with any that are drawn beside it.
type subject struct {
	name, title, axis string
	meter             results.Meter
	beside            []results.Meter
}

var subjects = []subject{
	{"memory", "buffer memory", "Buffer memory", results.Memory, nil},
	{"latency", "latency at the real rate", "Latency", results.LatencyP50, []results.Meter{results.LatencyP99, results.ComputeLatency}},
	{"throughput", "unpaced throughput", "Throughput", results.Throughput, nil},
	{"reconfiguration", "reconfiguration time", "Reconfiguration time", results.Reconfiguration, nil},
}

func (s subject) y() chart.Axis {
	return chart.Axis{Label: s.axis, Unit: s.meter.Unit, Log: !s.meter.Higher, Zero: s.meter.Higher}
}

func (r *Report) figures() (figures []figure) {
	all := group(r.points, varied(r.points))
	for _, s := range subjects {
		figures = append(figures, figure{s.name, againstScale(s, r.title(), r.note(), all)})
	}
	figures = append(figures, r.realTimeFigures(all)...)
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

func againstScale(s subject, title, note string, all []series) chart.Chart {
	c := chart.Chart{Title: title + ": " + s.title, Note: note, X: chart.Axis{Label: "Buffer scale (iterations per arc)", Log: true}, Y: s.y()}
	var scales []int
	for i, one := range all {
		main, baseline := chart.Line{Label: one.label, Colour: i}, chart.Line{Level: true, Colour: i}
		if len(all) == 1 {
			main.Label, baseline.Colour = brief(s.meter), chart.Grey
		}
		for _, p := range one.points {
			if p.Knobs.Scale == 0 {
				baseline.Points = appendPoint(baseline.Points, 0, p, s.meter)
			} else {
				main.Points, scales = appendPoint(main.Points, float64(p.Knobs.Scale), p, s.meter), append(scales, p.Knobs.Scale)
			}
		}
		c.Lines = append(c.Lines, main)
		for k := 0; len(all) == 1 && k < len(s.beside); k++ {
			extra := chart.Line{Label: brief(s.beside[k]), Colour: k + 1, Shape: k + 1}
			for _, p := range one.points {
				extra.Points = appendPoint(extra.Points, float64(p.Knobs.Scale), p, s.beside[k])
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
func brief(m results.Meter) string { return strings.TrimSuffix(m.Label, " latency") }
