package server

import (
	"bufio"
	"slices"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
)

// awaitMeters follows the events until one has meters.
func awaitMeters(t *testing.T, s testServer) {
	t.Helper()
	response, err := s.Client().Do(s.request("GET /v1/events", ""))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	events := bufio.NewScanner(response.Body)
	for events.Scan() {
		if strings.Contains(events.Text(), results.Memory.Key) {
			return
		}
	}
	t.Fatalf("the events ended with no meters: %v", events.Err())
}

func TestSummarySpellsTheMetersBesideIt(t *testing.T) {
	s := newTestServer(t, "")
	awaitMeters(t, s)
	got := answer[struct {
		results.Meters
		Summary []results.Line `json:"summary"`
	}](s, "GET /v1/meters", "")

	if want := got.Meters.Summary(); !slices.Equal(got.Summary, want) {
		t.Errorf("got %v, want %v", got.Summary, want)
	}
	memory := results.Line{Name: "memory", Text: units.Bytes(float64(got.MemoryBytes))}
	if got.MemoryBytes == 0 || !slices.Contains(got.Summary, memory) {
		t.Errorf("%v lacks %v", got.Summary, memory)
	}
}
