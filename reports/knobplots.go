package reports

import (
	"slices"

	"github.com/crx-radio/crx/internal/chart"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
)

const (
	// mostKnobTicks is how many of a knob's values fit along an axis. More get the usual ticks.
	mostKnobTicks = 10
	// logRatio is the ratio of greatest to least from which a linear axis would crowd the
	// smaller values together.
	logRatio = 50
)

// A knobPlot lays out plots against one knob.
type knobPlot struct {
	knob results.Knob
	// others are the rest of the varied knobs. Each combination of their values has a line.
	others []results.Knob
	axis   chart.Axis
	// position gives the place on the axis of each value, by its label.
	position map[string]float64
}

// knobFigures plots the meters against one knob: most at the recommended scale, and
// the error rates over every scale, as those do not depend on it.
func (r *Report) knobFigures(knob results.Knob) []figure {
	best := r.recommended()
	if best == nil || knob.Unlike {
		return nil
	}
	plot := r.newKnobPlot(knob)
	if !plot.variesAlone(r.points) {
		return nil
	}
	atBestScale := filter(r.points, func(p *results.Point) bool { return p.Knobs.Scale == best.Knobs.Scale })

	var figures []figure
	for _, meter := range r.meters {
		if meter.Plot.File == "" || meter.Plot.ScaleOnly {
			continue
		}
		c := r.meterChart(meter, plot.axis)
		if meter.Plot.ErrorRate {
			c.Lines = plot.lines(r.points, meter)
			if plot.suitsLogAxis(r.points, meter) {
				c.Y.Log = true
				c.Y.Zero = false
				c.Note = "Rates of 0 are not drawn. " + c.Note
			}
		} else {
			c.Title += ", " + label(best.Knobs, results.ScaleKnob)
			c.Lines = plot.lines(atBestScale, meter)
		}
		figures = append(figures, figure{name: meter.Plot.File + "-by-" + knob.Name, Chart: c})
	}
	return figures
}

// newKnobPlot places a knob's values by number, or evenly if they are not all numbers.
func (r *Report) newKnobPlot(knob results.Knob) knobPlot {
	values := group(r.points, knob)
	ticks := make([]chart.Tick, len(values))
	numeric := true
	for i, value := range values {
		text := setting(value.points[0].Knobs, knob)
		x, isNumber := units.Parse(text)
		ticks[i] = chart.Tick{Value: x, Label: text}
		numeric = numeric && isNumber
	}
	position := map[string]float64{}
	for i, value := range values {
		if !numeric {
			ticks[i].Value = float64(i)
		}
		position[value.label] = ticks[i].Value
	}

	axis := chart.Axis{Label: source.Printable(knob.Name)}
	if !numeric || len(ticks) <= mostKnobTicks {
		axis.Ticks = ticks
	}
	least := ticks[0].Value
	greatest := ticks[len(ticks)-1].Value
	axis.Log = numeric && least > 0 && greatest >= logRatio*least

	others := filter(r.varied, func(other results.Knob) bool { return other.Name != knob.Name })
	return knobPlot{knob: knob, others: others, axis: axis, position: position}
}

// variesAlone reports false if the knob changes only with another, as the cores may with the engine.
func (k knobPlot) variesAlone(points []*results.Point) bool {
	return slices.ContainsFunc(group(points, k.others...), func(s series) bool { return varies(k.knob, s.points) })
}

// suitsLogAxis reports whether an error rate is above 0 at two of the knob's values, so that a
// logarithmic axis would still show a line.
func (k knobPlot) suitsLogAxis(points []*results.Point, rate results.Meter) bool {
	aboveZero := filter(points, func(p *results.Point) bool { return cost(p, rate) > 0 })
	return varies(k.knob, aboveZero)
}

// lines returns a meter's lines. Points that differ only in their scale are pooled.
func (k knobPlot) lines(points []*results.Point, meter results.Meter) []chart.Line {
	var lines []chart.Line
	for i, one := range group(points, k.others...) {
		line := chart.Line{Label: one.label, Colour: i}
		for _, value := range group(one.points, k.knob) {
			line.Points = appendPoint(line.Points, k.position[value.label], pooled(value.points), meter)
		}
		lines = append(lines, line)
	}
	return lines
}
