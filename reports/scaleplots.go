package reports

import (
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/chart"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
)

// scaleFigure plots a meter against the scale. Each series has a line, and a level for its baseline.
func (r *Report) scaleFigure(meter results.Meter, all []series) figure {
	c := r.meterChart(meter, scaleAxis(all))
	for i, one := range all {
		scaled := chart.Line{Label: one.label, Colour: i, Points: scaledPoints(one, meter)}
		baseline := chart.Line{Level: true, Colour: i, Points: baselinePoints(one, meter)}
		if i == len(all)-1 {
			baseline.Label = "Baseline, 64 KiB an arc" // the legend needs it only once
		}
		var beside []chart.Line
		if len(all) == 1 {
			// With one series, colours are free to tell meters apart.
			scaled.Label = legendLabel(meter)
			baseline.Colour = chart.Grey
			beside = besideLines(one, meter)
		}
		c.Lines = append(c.Lines, scaled)
		c.Lines = append(c.Lines, beside...)
		c.Lines = append(c.Lines, baseline)
	}
	return figure{name: meter.Plot.File, Chart: c}
}

// scaleAxis has a tick at each scale that was measured.
func scaleAxis(all []series) chart.Axis {
	var scales []int
	for _, one := range all {
		for _, p := range one.points {
			if p.Knobs.Scale != 0 {
				scales = append(scales, p.Knobs.Scale)
			}
		}
	}
	slices.Sort(scales)
	axis := chart.Axis{Label: "Buffer scale (iterations per arc)", Log: true}
	for _, scale := range slices.Compact(scales) {
		axis.Ticks = append(axis.Ticks, chart.Tick{Value: float64(scale), Label: strconv.Itoa(scale)})
	}
	return axis
}

func scaledPoints(s series, meter results.Meter) []chart.Point {
	var points []chart.Point
	for _, p := range s.points {
		if p.Knobs.Scale != 0 {
			points = appendPoint(points, float64(p.Knobs.Scale), p, meter)
		}
	}
	return points
}

func baselinePoints(s series, meter results.Meter) []chart.Point {
	var points []chart.Point
	for _, p := range s.points {
		if p.Knobs.Scale == 0 {
			points = appendPoint(points, 0, p, meter)
		}
	}
	return points
}

// besideLines returns the lines of the meters that are declared to be drawn with one.
func besideLines(s series, meter results.Meter) []chart.Line {
	var lines []chart.Line
	for i, key := range meter.Plot.Beside {
		beside, _ := results.FindMeter(results.AllMeters, key)
		style := i + 1 // the meter itself has the first colour and shape
		line := chart.Line{Label: legendLabel(beside), Colour: style, Shape: style}
		for _, p := range s.points {
			line.Points = appendPoint(line.Points, float64(p.Knobs.Scale), p, beside)
		}
		lines = append(lines, line)
	}
	return lines
}

// legendLabel leaves out of a meter's label what its axis says.
func legendLabel(meter results.Meter) string {
	return source.Printable(strings.TrimSuffix(meter.Label, " latency"))
}
