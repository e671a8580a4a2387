package batch

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
)

const samplePlan = `
defaults: {repeats: 3, set: {a: 1}, knobs: {cores: [1, 2]}}
sweeps:
  - {spec: radios/x.occ, set: {b: 2}, duration: 1s}
  - {spec: dbpsk-tx, scales: 4, knobs: {noise: [0.1, 0.2]}, pin: true}
`

func TestSweepsInheritWithoutSharing(t *testing.T) {
	want := []Sweep{
		{
			Name:     "x",
			Spec:     filepath.Join("lab", "radios", "x.occ"),
			Set:      map[string]string{"a": "1", "b": "2"},
			Grid:     Grid{Own: results.KnobValues{"cores": {"1", "2"}}},
			Baseline: true,
			Repeats:  3,
			Duration: time.Second,
		},
		{
			Name: "dbpsk-tx",
			Spec: "dbpsk-tx",
			Set:  map[string]string{"a": "1"},
			Grid: Grid{
				Own:  results.KnobValues{"cores": {"1", "2"}, "scale": {"4"}},
				Vary: map[string][]string{"noise": {"0.1", "0.2"}},
			},
			Baseline: true,
			Pin:      true,
			Repeats:  3,
		},
	}
	got, err := parsePlan(&source.File{Text: samplePlan}, "lab", Sweep{Baseline: true})
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}

func TestPlanHasAKeyForEveryKnob(t *testing.T) {
	for _, knob := range results.AllKnobs {
		want := Grid{Own: results.KnobValues{knob.Name: {"2", "3"}}}
		for _, text := range []string{
			"sweeps: [{spec: a, " + knob.ListName + ": [2, 3]}]",
			"sweeps: [{spec: a, knobs: {" + knob.Name + ": [2, 3]}}]",
			"{defaults: {" + knob.ListName + ": [2, 3]}, sweeps: [{spec: a}]}",
			"{defaults: {" + knob.ListName + ": 1}, sweeps: [{spec: a, " + knob.ListName + ": [2, 3]}]}",
		} {
			sweeps, err := parsePlan(&source.File{Text: text}, ".", Sweep{})
			if err != nil || !reflect.DeepEqual(sweeps[0].Grid, want) {
				t.Errorf("%s: got %+v, %v", text, sweeps, err)
			}
		}
	}
}

func TestBadSettings(t *testing.T) {
	for setting, want := range map[string]string{
		"scales: [0]":           "scale: a scale of 0 is too small",
		"cores: many":           `cores: a number of cores cannot be "many"`,
		"scales: []":            "at least one value",
		"scale: 1":              "did you mean scales",
		"repeats: 0":            "repeats cannot be 0",
		"pin: perhaps":          "true or false",
		"duration: 5":           "a time such as 100ms",
		"buffers: {signal: -1}": "signal cannot be -1",
		"name: ../b":            "cannot name a folder",
	} {
		_, err := parsePlan(&source.File{Text: "sweeps: [{spec: a, " + setting + "}]"}, ".", Sweep{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", setting, err, want)
		}
	}
}

// FuzzPlan holds that no sweep's folder lies outside the one given.
func FuzzPlan(f *testing.F) {
	f.Add(samplePlan)
	f.Add("sweeps: [{spec: a, name: ../b}]")
	f.Fuzz(func(t *testing.T, text string) {
		sweeps, err := parsePlan(&source.File{Text: text}, ".", Sweep{})
		if err != nil {
			return
		}
		for _, s := range sweeps {
			if !filepath.IsLocal(s.Name) || filepath.Base(s.Name) != s.Name {
				t.Errorf("the folder is %q", s.Name)
			}
		}
	})
}
