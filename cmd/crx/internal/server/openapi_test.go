package server

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/results"
)

type schema struct {
	Type        json.RawMessage
	Description string
	Properties  map[string]schema
}

type operation struct {
	RequestBody struct {
		Content map[string]struct{ Schema schema }
	}
}

// An apiDocument is as much of openapi.json as the tests look at.
type apiDocument struct {
	Paths      map[string]map[string]operation
	Components struct{ Schemas map[string]schema }
}

func fetchOpenAPI(t *testing.T) apiDocument {
	t.Helper()
	return answer[apiDocument](newTestServer(t, ""), "GET /openapi.json", "")
}

func TestOpenAPIHasEveryRoute(t *testing.T) {
	api := fetchOpenAPI(t)
	for route := range new(server).routes() {
		method, pattern, _ := strings.Cut(route, " ")
		path := strings.Replace(pattern, "...", "", 1)
		if _, described := api.Paths[path][strings.ToLower(method)]; !described {
			t.Errorf("%s is not described", route)
		}
	}
}

func TestOpenAPIHasEveryGoal(t *testing.T) {
	fields := fetchOpenAPI(t).Paths["/v1/tune"]["post"].RequestBody.Content["application/json"].Schema.Properties
	for _, shorthand := range results.Shorthands {
		if got := string(fields[shorthand.Field].Type); got != `"number"` {
			t.Errorf("%s has the type %q", shorthand.Field, got)
		}
	}
	for _, meter := range results.AllMeters {
		if !strings.Contains(fields[goalsField].Description, " "+meter.Key+",") {
			t.Errorf("%s is not among the goals", meter.Key)
		}
	}
}

func TestOpenAPIHasJustTheLiveKnobs(t *testing.T) {
	knobs := fetchOpenAPI(t).Components.Schemas["Knobs"].Properties
	for _, knob := range results.AllKnobs {
		want := ""
		if knob.Live {
			want = strconv.Quote(knob.Type)
		}
		if got := string(knobs[knob.Name].Type); got != want {
			t.Errorf("%s has the type %q, want %q", knob.Name, got, want)
		}
	}
}
