// Package chart draws the line charts of a report.
package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Chart is lines over two axes, with a legend above and a note below.
type Chart struct {
	Title, Note string
	X, Y        Axis
	Lines       []Line
}

// A Line is medians with their spread. A Level line has one point, which it
// stretches across the chart.
type Line struct {
	Label         string
	Colour, Shape int
	Level         bool
	// Loose points are not joined, and Bare ones have no markers.
	Loose, Bare bool
	Points      []Point
}

// A Point is Y at X, between Low and High.
type Point struct {
	X, Y, Low, High float64
	Label           string
}

// Grey is the Colour of a reference line.
const Grey = -1

// The colours of Okabe and Ito, which colour-blind readers can tell apart.
var palette = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

var shapes = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.TriangleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}}

const (
	width, height = 5.6 * vg.Inch, 3.7 * vg.Inch
	margin        = 8
	rowHeight     = 12
	maxLegend     = 24
)

func style(size vg.Length, shade uint8) text.Style {
	return text.Style{Color: color.Gray{shade}, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

func (l Line) colour() color.NRGBA {
	if l.Colour == Grey {
		return color.NRGBA{0x55, 0x55, 0x55, 0xff}
	}
	return palette[l.Colour%len(palette)]
}

func (l Line) stroke() draw.LineStyle {
	s := draw.LineStyle{Color: l.colour(), Width: 1.3}
	if l.Level {
		s.Width, s.Dashes = 1, []vg.Length{5, 3}
	} else if l.Shape > 0 {
		s.Width = 0.8
	}
	return s
}

func (l Line) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: l.colour(), Radius: 2.5, Shape: shapes[(l.Shape+max(l.Colour, 0)/len(palette))%len(shapes)]}
}

// Render draws the chart as "svg", "png" or "pdf".
func (c Chart) Render(format string) ([]byte, error) {
	rows := c.legendRows()
	tall := height + vg.Length(max(len(rows)-1, 0))*rowHeight
	var canvas interface {
		vg.CanvasSizer
		io.WriterTo
	}
	switch format {
	case "svg":
		canvas = vgsvg.New(width, tall)
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, tall), vgimg.UseDPI(200))}
	case "pdf":
		canvas = vgpdf.New(width, tall)
	default:
		return nil, fmt.Errorf("unknown plot format %q\n  the formats are svg, png and pdf", format)
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	top := page.Max.Y - margin - 10
	page.FillText(style(11, 0), vg.Point{X: margin, Y: top}, fit(style(11, 0), c.Title))
	for _, row := range rows {
		top -= rowHeight + 2
		drawLegend(page, row, top)
	}
	page.FillText(style(6.5, 0x60), vg.Point{X: margin, Y: margin - 2}, fit(style(6.5, 0x60), c.Note))
	c.plot().Draw(draw.Crop(page, margin, -2*margin, margin+rowHeight, top-page.Max.Y-margin))

	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, fmt.Errorf("drawing %s: %w", c.Title, err)
	}
	return out.Bytes(), nil
}

// fit shortens a text to the page's width.
func fit(s text.Style, label string) string {
	runes := []rune(label)
	for n := min(len(runes), 300); n > 0; n-- {
		if label = string(runes[:n]); n < len(runes) {
			label += "…"
		}
		if s.Width(label) <= width-2*margin {
			break
		}
	}
	return label
}

func entryWidth(l Line) vg.Length { return 22 + style(8, 0).Width(l.Label) + 12 }

func (c Chart) legendRows() (rows [][]Line) {
	used, count := width, 0
	for _, l := range c.Lines {
		if l.Label == "" || len(l.Points) == 0 || count == maxLegend {
			continue
		}
		if count, used = count+1, used+entryWidth(l); used > width-margin {
			rows, used = append(rows, nil), entryWidth(l)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], l)
	}
	return rows
}

func drawLegend(page draw.Canvas, row []Line, y vg.Length) {
	x := vg.Length(margin)
	for _, l := range row {
		if !l.Loose {
			page.StrokeLine2(l.stroke(), x, y+3, x+18, y+3)
		}
		if !l.Level && !l.Bare {
			page.DrawGlyph(l.glyph(), vg.Point{X: x + 9, Y: y + 3})
		}
		page.FillText(style(8, 0), vg.Point{X: x + 22, Y: y - 1.5}, fit(style(8, 0), l.Label))
		x += entryWidth(l)
	}
}

func (c Chart) plot() *plot.Plot {
	p := plot.New()
	var xs, ys []float64
	for i, l := range c.Lines {
		for _, pt := range c.visible(i) {
			if ys = append(ys, pt.Y, pt.Low, pt.High); !l.Level {
				xs = append(xs, pt.X)
			}
		}
	}
	grid := plotter.NewGrid()
	grid.Vertical, grid.Horizontal = draw.LineStyle{Color: color.Gray{0xe6}, Width: 0.5}, draw.LineStyle{Color: color.Gray{0xe6}, Width: 0.5}
	p.Add(grid, lines{c})
	c.X.apply(&p.X, xs)
	c.Y.apply(&p.Y, ys)
	return p
}

// visible leaves out what a logarithmic axis cannot show.
func (c Chart) visible(line int) (points []Point) {
	for _, p := range c.Lines[line].Points {
		if c.Y.shows(p.Y) && (c.Lines[line].Level || c.X.shows(p.X)) {
			if !c.Y.shows(p.Low) {
				p.Low = p.Y
			}
			p.High = max(p.High, p.Y)
			points = append(points, p)
		}
	}
	return points
}

type lines struct{ Chart }

// Plot implements plot.Plotter.
func (c lines) Plot(area draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&area)
	drawn := false
	for i, l := range c.Lines {
		points := c.visible(i)
		drawn = drawn || len(points) > 0
		if l.Level && len(points) > 0 {
			pt, band := points[0], l.colour()
			band.A = 0x28
			area.FillPolygon(band, []vg.Point{
				{X: area.Min.X, Y: y(pt.Low)}, {X: area.Max.X, Y: y(pt.Low)}, {X: area.Max.X, Y: y(pt.High)}, {X: area.Min.X, Y: y(pt.High)},
			})
			area.StrokeLine2(l.stroke(), area.Min.X, y(pt.Y), area.Max.X, y(pt.Y))
			continue
		}
		var path []vg.Point
		for _, pt := range points {
			path = append(path, vg.Point{X: x(pt.X), Y: y(pt.Y)})
		}
		if !l.Loose {
			area.StrokeLines(l.stroke(), path)
		}
		for k, pt := range points {
			drawPoint(area, l, pt, path[k], y(pt.Low), y(pt.High))
		}
	}
	if !drawn {
		s := style(9, 0x60)
		s.XAlign = text.XCenter
		area.FillText(s, area.Center(), "not measured")
	}
}

func drawPoint(area draw.Canvas, l Line, p Point, at vg.Point, low, high vg.Length) {
	if bar := (draw.LineStyle{Color: l.colour(), Width: 0.7}); high > low {
		area.StrokeLine2(bar, at.X, low, at.X, high)
		area.StrokeLine2(bar, at.X-2.5, low, at.X+2.5, low)
		area.StrokeLine2(bar, at.X-2.5, high, at.X+2.5, high)
	}
	if !l.Bare {
		area.DrawGlyph(l.glyph(), at)
	}
	if s := style(7, 0x30); p.Label != "" {
		area.FillText(s, vg.Point{X: min(at.X+4, area.Max.X-s.Width(p.Label)), Y: at.Y + 3}, p.Label)
	}
}
