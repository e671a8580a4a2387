package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner"
)

// A tuning is what tune prints: a reading of the configuration that it chose, and how that
// stands against the goals.
type tuning struct {
	reading
	Met     bool             `json:"met"`
	Goals   []runner.Outcome `json:"goals"`
	Binding string           `json:"binding"`
	Tried   int              `json:"tried"`
	Grid    int              `json:"grid"`

	ReadingsStored int `json:"readings_stored"`
	ReadingsRun    int `json:"readings_run"`
	// StoredAt is when the oldest stored reading behind the meters was taken, if any was stored.
	StoredAt time.Time `json:"stored_at,omitzero"`
	// Written is set once --write has written a flowgraph.
	Written *writtenFlowgraph `json:"written,omitempty"`

	choice    string         // the configuration in words
	store     string         // its file, if there is one
	itemBytes map[string]int // by arc
}

func newTuning(found *runner.Tuning, store string) tuning {
	measured := newReading(found.Radio, found.Knobs, found.Meters)
	measured.Simulated = found.Simulated
	measured.Paced = found.Meters.Latency != nil
	itemBytes := map[string]int{}
	for _, arc := range found.Radio.Flow.Arcs {
		itemBytes[arc.Name] = arc.Item.Bytes()
	}
	return tuning{
		reading: measured,
		Met:     found.Met,
		Goals:   found.Outcomes,
		Binding: found.Binding,
		Tried:   found.Tried,
		Grid:    found.Grid,

		ReadingsStored: found.ReadingsStored,
		ReadingsRun:    found.ReadingsRun,
		StoredAt:       found.Stored,

		choice:    candidateText(&found.Candidate),
		store:     store,
		itemBytes: itemBytes,
	}
}

// candidateText describes a configuration, as in "scale 4, noise.gain=0.5 (272 KiB)".
func candidateText(c *runner.Candidate) string {
	text := knobsText(c.Knobs)
	for _, name := range slices.Sorted(maps.Keys(c.Set)) {
		text += fmt.Sprintf(", %s=%s", name, c.Set[name])
	}
	return fmt.Sprintf("%s (%s)", text, units.Bytes(float64(c.Meters.MemoryBytes)))
}

func (t tuning) text() string {
	text := t.conclusion() + "\n"
	text += t.goalTable().Format("  ")
	text += t.effort()
	if t.Written != nil {
		text += t.Written.text()
	} else {
		text += allocatedText(&t.Meters)
	}
	if !t.Met && t.Binding == "max-latency" {
		text += t.queuesText()
	}
	if t.Simulated != nil {
		text += "Simulated: " + strings.Join(t.Simulated, " and ") + ".\n"
	}
	return text
}

// effort says how much was run, and how much came from the store.
func (t tuning) effort() string {
	if t.store == "" {
		return fmt.Sprintf("Ran %d of %d configurations.\n", t.Tried, t.Grid)
	}
	stored := units.Count(int64(t.ReadingsStored), "reading")
	text := fmt.Sprintf("Tried %d of %d configurations: %s from %s, and %d run now.\n",
		t.Tried, t.Grid, stored, t.store, t.ReadingsRun)
	if !t.StoredAt.IsZero() {
		text += fmt.Sprintf("This point's stored readings date from %s UTC.\n", t.StoredAt.UTC().Format(time.DateTime))
	}
	return text
}

func (t tuning) conclusion() string {
	if t.Met && !t.StoredAt.IsZero() {
		return fmt.Sprintf("%s meets its goals at %s, confirmed by stored readings.", t.Spec, t.choice)
	}
	if t.Met {
		return fmt.Sprintf("%s meets its goals at %s, confirmed by measuring it again.", t.Spec, t.choice)
	}
	var binding string
	for _, outcome := range t.Goals {
		if outcome.Goal == t.Binding {
			binding = goalFlag(outcome)
		}
	}
	return fmt.Sprintf("%s cannot meet its goals: %s binds. The nearest point is %s.", t.Spec, binding, t.choice)
}

func (t tuning) goalTable() *table.Table {
	origin := "measured"
	if !t.StoredAt.IsZero() {
		origin = "stored"
	}
	goals := &table.Table{Head: []string{"goal", "limit", origin, ""}, Left: 1, Remark: true}
	meters := results.MetersIn(&t.Meters)
	for _, outcome := range t.Goals {
		meter, _ := results.FindMeter(meters, outcome.Meter) // one that was never published has no unit
		value := results.NotMeasured
		if outcome.Value != nil || outcome.LowerBound != nil {
			value = meter.Describe(&t.Meters)
		}
		remark := "NOT MET"
		if outcome.Met {
			remark = "met"
		}
		goals.Add(goalFlag(outcome), meter.Format(outcome.Limit), value, remark)
	}
	return goals
}
