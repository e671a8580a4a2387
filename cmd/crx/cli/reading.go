package cli

import (
	"fmt"
	"strings"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// A reading is what run prints.
type reading struct {
	Spec        string           `json:"spec"`
	Knobs       results.Settings `json:"knobs"`
	Buffers     map[string]int   `json:"buffers,omitempty"`
	Parts       map[string]int   `json:"parts,omitempty"`
	Meters      results.Meters   `json:"meters"`
	Paced       bool             `json:"paced"`
	Simulated   []string         `json:"simulated"`
	FrontEnds   []runner.Setting `json:"front_ends,omitempty"`
	Interrupted bool             `json:"interrupted,omitempty"`
	Warnings    []string         `json:"warnings,omitempty"`
}

func newReading(r *transform.Radio, k runner.Knobs, m *runner.Meters) reading {
	return reading{
		Spec:    r.Spec.Name,
		Knobs:   results.Settings{Knobs: k, BackEnd: r.BackEnd, Spec: r.Knobs},
		Buffers: k.Buffers,
		Parts:   k.Parts,
		Meters:  *m,
	}
}

// allocated lists the buffers that were really given, by an engine that rounds them.
func allocated(m *results.Meters) string {
	if m.Allocated == nil {
		return ""
	}
	t := table.Table{Head: []string{"arc", "items"}, Left: 1}
	for _, arc := range m.Allocated {
		t.Add(arc.Key, string(arc.Value))
	}
	return "The engine allocated these buffers:\n" + t.Format("  ")
}

// sizing says how the buffers and cores are set.
func sizing(scale, cores int, buffers map[string]int) string {
	text := fmt.Sprint("scale ", scale)
	if len(buffers) > 0 {
		text += " with " + units.Count(int64(len(buffers)), "arc") + " sized apart"
	}
	if cores > 1 {
		text += fmt.Sprintf(" on %d cores", cores)
	}
	return text
}

func seconds(x float64) string { return units.SI(x, "s") }

func (r reading) addFrontEnds(t *table.Table) {
	for _, f := range r.FrontEnds {
		text := fmt.Sprintf("%s at %s S/s", f.Name, units.Number(f.Rate))
		if f.Frequency > 0 {
			text += ", " + units.Number(f.Frequency) + " Hz"
		}
		if f.Gain != nil {
			text += fmt.Sprintf(", gain %g dB", *f.Gain)
		}
		if f.Antenna != "" {
			text += ", antenna " + f.Antenna
		}
		t.Add("front end", text)
	}
}

func (r reading) text() string {
	m := r.Meters
	t := table.Table{Left: 2}
	for _, line := range m.Summary() {
		if r.Paced && line.Name == results.ThroughputLine {
			line.Text += " (--unpaced measures the limit)"
		}
		t.Add(line.Name, line.Text)
	}
	r.addFrontEnds(&t)
	pacing := "unpaced"
	if r.Paced {
		pacing = "paced"
	}
	if r.Simulated != nil {
		t.Add("simulated", strings.Join(r.Simulated, " and "))
	}
	if r.Interrupted {
		pacing += ", interrupted"
	}
	return fmt.Sprintf("%s at %s, %s: %s in %s\n%s", r.Spec, sizing(r.Knobs.Scale, r.Knobs.Cores, r.Buffers), pacing,
		units.Count(m.Samples, "sample"), seconds(m.Seconds), t.Format("  ")) + allocated(&m)
}
