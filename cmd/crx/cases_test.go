package main

import (
	"regexp"
	"testing"

	"github.com/crx-radio/crx/internal/testenv"
)

// Each of these files gives its right answer on its first line.
func TestSharedCheckCases(t *testing.T) {
	tests := []struct {
		file   string
		status int
		output string
	}{
		{"absent-body-proved.occ", 3, `undecided .* whole\.program`},
		{"constant-bad-subscript.occ", 1, `subscript 4 is outside h`},
		{"default-model-divergence.csp", 1, `hidden steps for ever`},
		{"false-refusal.occ", 0, `gaussian.noise×1, width×1, discard×1`},
		{"full-ring-missed.csp", 1, `deadlocks after 40 steps`},
		{"initial-phases.xml", 0, `consistent and live`},
		{"int-division.occ", 0, `warning: .* 20000 / 240000 divides integers`},
		{"last-process-unnamed.csp", 1, `deadlocks after 0 steps, in process Both`},
		{"lazy-sequence.csp", 0, `free of deadlock`},
		{"library-constant-as-typo.occ", 0, `note: BELL is taken to come from the absent library`},
		{"livelock-block.occ", 0, `warning: .* b1 may spin for ever`},
		{"partial-deadlock-relay.occ", 1, `dbpskMod reads from ready`},
		{"partial-deadlock-ticker.occ", 0, `warning: .* p:6 and p:10 can be blocked for ever`},
		{"prefix-before-parallel.csp", 0, `free of deadlock \(101 states\)`},
		{"preprocessor-if.occ", 0, `free of deadlock`},
		{"proc-type.csp", 0, `free of deadlock`},
		{"read-before-loop-feedback.occ", 1, `is starved of tokens`},
		{"singleton-set-pattern.csp", 0, `free of deadlock`},
		{"size-with-direction.occ", 0, `free of deadlock`},
		{"slow-assertion-starves.csp", 1, `(?s)undecided.*deadlocks after 1 step`},
		{"subtype-bare-constructor.csp", 1, `(?s)Rx .* deadlocks after 1 step.*Count .* free of deadlock`},
		{"timed-section.csp", 0, `free of deadlock`},
		{"unchecked-exits-zero.csp", 1, `(?s)fails.*fails.*fails`},
		{"write-then-read-loop.occ", 0, `expanded: .* consistent and live`},
	}
	for _, test := range tests {
		t.Run(test.file, func(t *testing.T) {
			t.Parallel()
			path := testenv.Shared(t, "cases/check/"+test.file)
			status, output := runIn(t, t.TempDir(), "crx", "check", "--max-states", "200000", path)
			if status != test.status || !regexp.MustCompile(test.output).MatchString(output) {
				t.Errorf("status %d, after\n%s", status, output)
			}
		})
	}
}
