package reports

import (
	"slices"

	"github.com/crx-radio/crx/internal/chart"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
)

// knobFigures plot against one knob: the chief meters at the recommended scale, and
// the error rates over every scale, as those do not depend on it.
func (r *Report) knobFigures(knob string) (figures []figure) {
	best := recommend(r.front())
	if best == nil || knob == "machine" || knob == results.BackEndKnob.Name {
		return nil
	}
	others := slices.DeleteFunc(varied(r.points), func(k string) bool { return k == knob })
	axis, at := knobAxis(knob, group(r.points, []string{knob}))
	suffix := "-by-" + fileName(knob)
	if !slices.ContainsFunc(group(r.points, others), func(s series) bool { return len(group(s.points, []string{knob})) > 1 }) {
		return nil // it changes only with another, as the cores do with the engine
	}
	lines := func(points []*results.Point, meter results.Meter) (lines []chart.Line) {
		for i, one := range group(points, others) {
			line := chart.Line{Label: one.label, Colour: i}
			for _, value := range group(one.points, []string{knob}) {
				line.Points = appendPoint(line.Points, at[value.label], pooled(value.points), meter)
			}
			lines = append(lines, line)
		}
		return lines
	}
	atBest := slices.DeleteFunc(slices.Clone(r.points), func(p *results.Point) bool { return p.Knobs.Scale != best.Knobs.Scale })
	for _, meter := range r.meters {
		if meter.Plot.File == "" || meter.Plot.ScaleOnly {
			continue
		}
		c := chart.Chart{Title: r.title() + ": " + source.Printable(meter.Plot.Title), Note: r.note(), X: axis, Y: yAxis(meter)}
		if meter.Plot.ErrorRate {
			c.Lines = lines(r.points, meter)
			above := slices.DeleteFunc(slices.Clone(r.points), func(p *results.Point) bool { return cost(p, meter) <= 0 })
			if len(group(above, []string{knob})) > 1 {
				c.Y.Log, c.Y.Zero, c.Note = true, false, "Rates of 0 are not drawn. "+c.Note
			}
		} else {
			c.Title += ", " + label(best.Knobs, []string{scaleKnob})
			c.Lines = lines(atBest, meter)
		}
		figures = append(figures, figure{fileName(meter.Plot.File) + suffix, c})
	}
	return drawn(figures...)
}

// knobAxis places a knob's values by number, or evenly if they are not all numbers.
func knobAxis(knob string, values []series) (chart.Axis, map[string]float64) {
	axis, at, numeric := chart.Axis{Label: knob}, map[string]float64{}, true
	for _, v := range values {
		x, ok := units.Parse(setting(v.points[0].Knobs, knob))
		at[v.label], numeric = x, numeric && ok
	}
	for i, v := range values {
		if !numeric {
			at[v.label] = float64(i)
		}
		if !numeric || len(values) <= 10 {
			axis.Ticks = append(axis.Ticks, chart.Tick{Value: at[v.label], Label: setting(v.points[0].Knobs, knob)})
		}
	}
	least := at[values[0].label]
	axis.Log = numeric && least > 0 && at[values[len(values)-1].label] >= 50*least
	return axis, at
}

func pooled(points []*results.Point) *results.Point {
	all := &results.Point{}
	for _, p := range points {
		all.Meters = append(all.Meters, p.Meters...)
	}
	return all
}
