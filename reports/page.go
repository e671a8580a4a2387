package reports

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"

	"github.com/crx-radio/crx/internal/table"
)

//go:embed page.html
var pageText string

// A page is sections of plots, drawings, tables and text.
type page struct {
	Title, Lead string
	Sections    []section
}

type section struct {
	Title    string
	Images   []image
	Drawings []drawing
	Tables   []*table.Table
	Lines    []string
}

// An image is a plot, held in a data URL.
type image struct {
	Title string
	Data  template.URL
}

// A drawing is SVG that goes into the page as it is, so its text must have been escaped.
type drawing struct {
	Title string
	SVG   template.HTML
}

func (p page) render() ([]byte, error) {
	layout := template.Must(template.New("").Parse(pageText))
	var out bytes.Buffer
	if err := layout.Execute(&out, p); err != nil {
		return nil, fmt.Errorf("writing the page: %w", err)
	}
	return out.Bytes(), nil
}

// plotSection embeds figures that have been rendered, so that the page needs no other file.
func plotSection(figures []figure, rendered fileSet) section {
	plots := section{Title: "Plots"}
	for _, f := range figures {
		encoded := base64.StdEncoding.EncodeToString(rendered[f.file(pageFormat)])
		url := template.URL("data:image/svg+xml;base64," + encoded)
		plots.Images = append(plots.Images, image{Title: f.Title, Data: url})
	}
	return plots
}
