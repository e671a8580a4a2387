package transform

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/crx-radio/crx/csp"
)

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// counting is a radio beside a pair of processes that has about twice limit states.
const counting = `#INCLUDE "crx.module"
VAL INT limit IS 2:
PROC radio ()
  CHAN BYTE stream:
  CHAN INT tick:
  PAR
    data.source (stream!)
    data.sink (stream?)
    SEQ i = 0 FOR limit
      tick ! i
    SEQ i = 0 FOR limit
      INT x:
      tick ? x
:
`

func checked(t *testing.T, o Options) (*Radio, error) {
	t.Helper()
	s, err := Read("counting.occ", []byte(counting), o)
	if err != nil {
		t.Fatal(err)
	}
	return s.Checked(t.Context())
}

func isUndecided(err error) bool {
	refusal, ok := errors.AsType[*VerdictError](err)
	return ok && refusal.Verdict.Outcome == csp.Undecided
}

func TestUndecidedIsNoProof(t *testing.T) {
	large := map[string]string{"limit": "5000"}
	if r, err := checked(t, Options{Set: large, MaxStates: 50}); r != nil || !isUndecided(err) {
		t.Errorf("Checked gave %v, %v", r, err)
	}

	proved, err := checked(t, Options{MaxStates: 50, AllowUndecided: true})
	if err != nil || proved.Notes != nil {
		t.Fatalf("a small radio gave %v, %v", proved, err)
	}
	if _, err := proved.With(t.Context(), large); !isUndecided(err) {
		t.Errorf("turning a proved radio into an unproved one gave %v", err)
	}

	allowed, err := checked(t, Options{Set: large, MaxStates: 50, AllowUndecided: true})
	if err == nil {
		allowed, err = allowed.With(t.Context(), map[string]string{"limit": "6000"})
	}
	if err != nil || !strings.Contains(fmt.Sprint(allowed.Notes), "undecided") {
		t.Errorf("with AllowUndecided: %v, %v", allowed, err)
	}
}

func TestWithReadsNoFile(t *testing.T) {
	engine, err := os.ReadFile("../docs/examples/engine.csp")
	if err != nil {
		t.Fatal(err)
	}
	tests := []struct{ name, text, included, entry, knob string }{
		{"radio.occ", `#INCLUDE "part.inc"` + "\n", counting, "radio", "limit"},
		{"radio.csp", `include "part.inc"` + "\nspare = 2\n", string(engine), "TXRX", "spare"},
	}
	for _, test := range tests {
		dir := filepath.Join(t.TempDir(), "spec")
		if err := os.Mkdir(dir, 0o700); err != nil {
			t.Fatal(err)
		}
		writeFile(t, filepath.Join(dir, test.name), test.text)
		writeFile(t, filepath.Join(dir, "part.inc"), test.included)
		writeFile(t, filepath.Join(dir, "map.yaml"), "version: 1\n")
		o := Options{Entry: test.entry, Mappings: []string{filepath.Join(dir, "map.yaml")}}
		s, err := Load(filepath.Join(dir, test.name), o)
		if err != nil {
			t.Fatal(err)
		}
		r, err := s.Checked(t.Context())
		if err := errors.Join(err, os.RemoveAll(dir)); err != nil {
			t.Fatal(err)
		}

		// They run at once, so that the race detector sees any write to what they share.
		var group sync.WaitGroup
		for _, value := range []string{"3", "4", "5"} {
			group.Go(func() {
				changed, err := r.With(t.Context(), map[string]string{test.knob: value})
				if err != nil || changed.Knobs[test.knob] != value || r.Knobs[test.knob] != "2" {
					t.Errorf("%s at %s: %v, %v", test.name, value, changed, err)
				}
			})
		}
		group.Wait()
	}
}
