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

// openAPI has delimiters of its own, as JSON is full of braces.
var openAPI = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("openapi").Delims("<<", ">>").Parse(openAPIText))
})

// describeInterface serves the OpenAPI document, with the knobs and meters as they are declared.
func describeInterface(w http.ResponseWriter, _ *http.Request) {
	type property struct{ Name, Type string }
	declared := struct {
		Knobs      []property
		Meters     []results.Meter
		Shorthands []results.Shorthand
	}{Meters: results.AllMeters, Shorthands: results.Shorthands}
	for _, knob := range results.AllKnobs {
		if knob.Live {
			declared.Knobs = append(declared.Knobs, property{Name: knob.Name, Type: knob.Type})
		}
	}
	w.Header().Set("Content-Type", "application/json")
	_ = openAPI().Execute(w, declared) // a client that has gone needs no answer
}
