package batch

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/crx-radio/crx/internal/source"
)

const plan = `
defaults: {repeats: 3, set: {a: 1}, knobs: {cores: [1, 2]}}
sweeps:
  - {spec: radios/x.occ, set: {b: 2}, duration: 1s}
  - {spec: dbpsk-tx, scales: 4, knobs: {noise: [0.1, 0.2]}, pin: true}
`

func TestSweepsInheritWithoutSharing(t *testing.T) {
	s, err := parsePlan(&source.File{Text: plan}, "lab", Sweep{Baseline: true})
	const want = "[{x lab/radios/x.occ  map[a:1 b:2] [] {map[cores:[1 2]] map[]} map[] true false 3 1s 0s} " +
		"{dbpsk-tx dbpsk-tx  map[a:1] [] {map[cores:[1 2] scale:[4]] map[noise:[0.1 0.2]]} map[] true true 3 0s 0s}]"
	if got := fmt.Sprint(s); err != nil || got != want {
		t.Errorf("got %s, %v", got, err)
	}
}

// FuzzPlan holds that no sweep's folder lies outside the one given.
func FuzzPlan(f *testing.F) {
	f.Add(plan)
	f.Add("sweeps: [{spec: a, name: ../b}]")
	f.Fuzz(func(t *testing.T, text string) {
		sweeps, err := parsePlan(&source.File{Text: text}, ".", Sweep{})
		for _, s := range sweeps {
			if err == nil && (!filepath.IsLocal(s.Name) || filepath.Base(s.Name) != s.Name) {
				t.Errorf("the folder is %q", s.Name)
			}
		}
	})
}
