package server

import (
	_ "embed"
	"net/http"
	"sync"
	"text/template"

	"github.com/crx-radio/crx/internal/results"
)

//go:embed openapi.tmpl
var openAPIText string

// openAPITemplate has delimiters of its own, as JSON is full of braces.
var openAPITemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("openapi").Delims("<<", ">>").Parse(openAPIText))
})

// declarations are what openapi.tmpl is filled from.
type declarations struct {
	LiveKnobs  []results.Knob
	Meters     []results.Meter
	Shorthands []results.Shorthand
}

// getOpenAPI serves the OpenAPI document, with the knobs and meters as they are declared.
func getOpenAPI(w http.ResponseWriter, _ *http.Request) {
	declared := declarations{Meters: results.AllMeters, Shorthands: results.Shorthands}
	for _, knob := range results.AllKnobs {
		if knob.Live {
			declared.LiveKnobs = append(declared.LiveKnobs, knob)
		}
	}
	w.Header().Set("Content-Type", "application/json")
	_ = openAPITemplate().Execute(w, declared) // a client that has gone needs no answer
}
