package reports

import (
	"encoding/json"
	"slices"

	"github.com/crx-radio/crx/internal/results"
)

type reportJSON struct {
	Spec        string            `json:"spec"`
	Dir         string            `json:"dir"`
	Simulated   []string          `json:"simulated"`
	Points      []pointJSON       `json:"points"`
	Recommended *results.Settings `json:"recommended"`
}

type pointJSON struct {
	Knobs    results.Settings   `json:"knobs"`
	Medians  map[string]float64 `json:"medians"`
	Unbeaten bool               `json:"unbeaten"`
	Errors   []string           `json:"errors,omitempty"`
}

// MarshalJSON gives what Text does, with each meter's median under its CSV name.
func (r *Report) MarshalJSON() ([]byte, error) {
	out := reportJSON{Spec: r.set.Header.Spec, Dir: r.name, Simulated: r.set.Header.Simulated}
	if best := r.recommended(); best != nil {
		out.Recommended = &best.Knobs
	}
	for _, p := range r.ordered() {
		out.Points = append(out.Points, pointJSON{
			Knobs:    p.Knobs,
			Medians:  r.medians(p),
			Unbeaten: slices.Contains(r.front(), p),
			Errors:   p.Errors,
		})
	}
	return json.Marshal(out)
}

// medians returns those of the meters that were read at a point, by key.
func (r *Report) medians(p *results.Point) map[string]float64 {
	medians := map[string]float64{}
	for _, meter := range r.meters {
		if spread, measured := p.Spread(meter); measured {
			medians[meter.Key] = spread.Median
		}
	}
	return medians
}

// MarshalJSON lists each sweep as Report does.
func (t *Trend) MarshalJSON() ([]byte, error) {
	if t.merged != nil {
		return t.merged.MarshalJSON()
	}
	return json.Marshal(map[string][]*Report{"results": t.reports})
}

type comparisonJSON struct {
	Old        string    `json:"old"`
	New        string    `json:"new"`
	Regression bool      `json:"regression"`
	Changes    []*change `json:"changes"`
	NowFailing []string  `json:"now_failing,omitempty"`
	Warnings   []string  `json:"warnings,omitempty"`
}

// MarshalJSON gives what Text does.
func (c *Comparison) MarshalJSON() ([]byte, error) {
	return json.Marshal(comparisonJSON{
		Old:        c.before.name,
		New:        c.after.name,
		Regression: c.Regressed(),
		Changes:    c.changes,
		NowFailing: c.nowFailing,
		Warnings:   c.warnings,
	})
}
