package cli

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/cmd/crx/internal/batch"
	"github.com/crx-radio/crx/internal/results"
)

func TestKnobOverridesAKnobsOwnFlag(t *testing.T) {
	var flags gridFlags
	cmd := &cobra.Command{}
	flags.register(cmd)
	args := strings.Fields("--knob scale=8 --scales 1,2 --cores 1,2 --cores 4 --knob spec.scale=3,5")
	if err := cmd.ParseFlags(args); err != nil {
		t.Fatal(err)
	}
	want := batch.Grid{
		Own:  results.KnobValues{"scale": {"8"}, "cores": {"1", "2", "4"}},
		Vary: map[string][]string{"scale": {"3", "5"}},
	}
	got, err := flags.parse()
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestSplitValues(t *testing.T) {
	for list, want := range map[string][]string{
		"":             nil,
		"1, 2,,3,":     {"1", "2", "3"},
		"[1,2],f(3,4)": {"[1,2]", "f(3,4)"},
		`"a,b",c`:      {`"a,b"`, "c"},
		`":-(",":-)"`:  {`":-("`, `":-)"`},
	} {
		if got := splitValues(list); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", list, got, want)
		}
	}
}
