package reports

import (
	"cmp"
	"maps"
	"slices"

	"github.com/crx-radio/crx/internal/chart"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
)

// mostLines keeps a chart of distributions readable.
const mostLines = 6

func (r *Report) realTimeFigures(all []series) []figure {
	return drawn(figure{"front", r.frontChart(all)}, figure{"deadline", r.deadlineChart()})
}

// frontChart joins the points that no other of their series betters on both
// latency and throughput.
func (r *Report) frontChart(all []series) chart.Chart {
	c := chart.Chart{
		Title: r.title() + ": latency against throughput", Note: "Points are labelled by scale. " + r.note(),
		X: chart.Axis{Label: "Median latency", Unit: "s", Log: true}, Y: chart.Axis{Label: "Unpaced throughput", Unit: "S/s", Zero: true},
	}
	for i, one := range all {
		var points []chart.Point
		for _, p := range one.points {
			if latency, ok := p.Spread(results.LatencyP50); ok {
				points = appendPoint(points, latency.Median, p, results.Throughput)
				points[len(points)-1].Label = setting(p.Knobs, scaleKnob)
			}
		}
		slices.SortFunc(points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
		front, beaten := chart.Line{Label: cmp.Or(one.label, "Front"), Colour: i}, chart.Line{Colour: i, Shape: 1, Loose: true}
		for _, p := range points {
			if n := len(front.Points); n == 0 || p.Y > front.Points[n-1].Y {
				front.Points = append(front.Points, p)
			} else {
				beaten.Points = append(beaten.Points, p)
			}
		}
		if len(all) == 1 {
			beaten.Label, beaten.Colour = "Beaten on both", chart.Grey
		}
		c.Lines = append(c.Lines, front, beaten)
	}
	return c
}

// deadlineChart shows the probability of missing any deadline (Bose 1999, 3.3).
func (r *Report) deadlineChart() chart.Chart {
	c := chart.Chart{
		Title: r.title() + ": time to process a batch", Note: "All repeats together. " + r.simulated(),
		X: chart.Axis{Label: "Deadline", Unit: "s", Log: true}, Y: chart.Axis{Label: "Share that miss it", Log: true},
	}
	points := slices.DeleteFunc(r.ordered(), func(p *results.Point) bool { return len(exceeding(p)) == 0 })
	knobs, least := append(varied(r.points), scaleKnob), 1.0
	for i := 0; i < len(points); i += (len(points)-1)/mostLines + 1 {
		line := chart.Line{Label: label(points[i].Knobs, knobs), Colour: len(c.Lines), Bare: true, Points: exceeding(points[i])}
		c.Lines, least = append(c.Lines, line), min(least, line.Points[len(line.Points)-1].Y)
	}
	if at := r.set.Header.Grid.Deadline; at > 0 && len(points) > 0 {
		c.Lines = append(c.Lines, chart.Line{Label: "Deadline, " + units.SI(at, "s"), Colour: chart.Grey, Bare: true, Points: []chart.Point{exactly(at, least), exactly(at, 1)}})
	}
	return c
}

func exactly(x, y float64) chart.Point { return chart.Point{X: x, Y: y, Low: y, High: y} }

// exceeding gives the share of batches that took each time or longer.
func exceeding(p *results.Point) (curve []chart.Point) {
	counts, total := map[float64]float64{}, 0.0
	for _, m := range p.Meters {
		for i := 0; m.Processing != nil && i < len(m.Processing.Histogram); i++ {
			if bin := m.Processing.Histogram[i]; bin[1] > 0 {
				counts[bin[0]], total = counts[bin[0]]+bin[1], total+bin[1]
			}
		}
	}
	left := total
	for _, at := range slices.Sorted(maps.Keys(counts)) {
		curve, left = append(curve, exactly(at, left/total)), left-counts[at]
	}
	return curve
}
