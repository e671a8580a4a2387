package tradeoff

import (
	"bytes"
	"fmt"
	"math/big"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/chart"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
)

const prediction = "A prediction, from a short measurement of each block, with a core for every block."

func period(p Sizing) (exact string, value float64) {
	r, _ := new(big.Rat).SetString(p.Period)
	value, _ = r.Float64()
	return r.RatString(), value
}

// Text shows every arc's size at the first point, and at each later one those that change.
func (f Front) Text() string {
	t := table.Table{Head: []string{"tokens", "period", "throughput", "sizes"}, Remark: true}
	for i, p := range f.Points {
		var sizes []string
		for k, size := range p.Sizes {
			if i == 0 || !bytes.Equal(size.Value, f.Points[i-1].Sizes[k].Value) {
				sizes = append(sizes, fmt.Sprintf("%s=%s", size.Key, size.Value))
			}
		}
		if len(sizes) > 48 {
			sizes = append(sizes[:48], fmt.Sprintf("and %d more in --json", len(sizes)-48))
		}
		exact, value := period(p)
		if f.Predicted {
			exact = units.SI(value, "s")
		}
		t.Add(units.Grouped(p.Tokens), exact, strconv.FormatFloat(1/value, 'g', 6, 64), strings.Join(sizes, " "))
	}
	text := t.Format("") + "Throughput is iterations in a unit of time. After the first row, only sizes that change are shown.\n"
	if f.Predicted {
		text += prediction + "\n"
	}
	return text
}

// Plot draws it as "svg", "png" or "pdf".
func (f Front) Plot(format string) ([]byte, error) {
	steps, points := chart.Line{Bare: true}, chart.Line{Loose: true, Bare: len(f.Points) > 100}
	for i, p := range f.Points {
		_, value := period(p)
		at := chart.Point{X: float64(p.Tokens), Y: 1 / value, Low: 1 / value}
		if i > 0 {
			before := points.Points[i-1]
			before.X = at.X
			steps.Points = append(steps.Points, before)
		}
		steps.Points, points.Points = append(steps.Points, at), append(points.Points, at)
	}
	c := chart.Chart{
		Title: source.Printable(filepath.Base(f.Spec)) + ": buffer size against throughput", Note: "Exact: no smaller total reaches each throughput.",
		X: chart.Axis{Label: "Total buffer size (tokens)", Whole: true}, Y: chart.Axis{Label: "Throughput (iterations per unit of time)", Zero: true},
		Lines: []chart.Line{steps, points},
	}
	if f.Predicted {
		c.Note, c.Y.Label = prediction, "Throughput (iterations per second)"
	}
	if !f.Complete {
		c.Note += " The front goes on past these points."
	}
	return c.Render(format)
}
