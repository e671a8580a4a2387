package cli

import (
	"testing"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/results"
)

// settingsFor returns what some flags make of empty settings.
func settingsFor(t *testing.T, knobs knobFlags, args ...string) (results.Settings, error) {
	t.Helper()
	cmd := &cobra.Command{}
	knobs.register(cmd)
	if err := cmd.ParseFlags(args); err != nil {
		t.Fatal(err)
	}
	var s results.Settings
	err := knobs.apply(&s)
	return s, err
}

func TestKnobFlagsTakeEverySpellingOfANumber(t *testing.T) {
	for _, value := range []string{"16", "+16", "0x10", "1_6"} {
		s, err := settingsFor(t, knobFlags{}, "--scale", value)
		if err != nil || s.Scale != 16 {
			t.Errorf("--scale %s: got %d, %v", value, s.Scale, err)
		}
	}
}

func TestZeroIsRefusedUnlessItIsTheDefault(t *testing.T) {
	if _, err := settingsFor(t, knobFlags{}, "--scale", "0"); err == nil {
		t.Error("a scale of 0 was taken")
	}
	s, err := settingsFor(t, knobFlags{zeroIsDefault: true}, "--scale", "0", "--cores", "2")
	if err != nil || s.Scale != 0 || s.Cores != 2 {
		t.Errorf("got %+v, %v", s, err)
	}
}
