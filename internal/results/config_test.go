package results

import (
	"encoding/json"
	"testing"

	"github.com/crx-radio/crx/internal/source"
)

// FuzzConfig holds that whatever parses can be saved and read again.
func FuzzConfig(f *testing.F) {
	f.Add(`{"format": "crx-config", "version": 1, "spec": "a", ` +
		`"knobs": {"scale": 2, "cores": 1, "spec.scale": "x"}, "buffers": {"b": 1}}`)
	f.Fuzz(func(t *testing.T, text string) {
		config, err := ParseConfig(&source.File{Text: text})
		if err != nil {
			return
		}
		saved, err := json.Marshal(config)
		if err != nil {
			t.Fatal(err)
		}
		again, err := ParseConfig(&source.File{Text: string(saved)})
		if err != nil {
			t.Fatalf("%s: %v", saved, err)
		}
		if again.Knobs.Key() != config.Knobs.Key() {
			t.Errorf("the knobs %s became %s", config.Knobs.Key(), again.Knobs.Key())
		}
	})
}
