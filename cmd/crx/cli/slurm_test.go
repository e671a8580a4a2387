package cli

import (
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

// sampleValues returns values that a flag of sweep takes, to be given one after another.
func sampleValues(f *pflag.Flag) []string {
	if _, isList := f.Value.(pflag.SliceValue); isList {
		return []string{"1,2", "it's=[3, 4]"}
	}
	switch f.Value.Type() {
	case "bool":
		return []string{strconv.FormatBool(f.DefValue != "true")}
	case "duration":
		return []string{"1500us"}
	}
	return []string{"7"}
}

func TestTasksAreGivenEveryFlag(t *testing.T) {
	given := newSweepCommand().Flags()
	given.VisitAll(func(f *pflag.Flag) {
		for _, value := range sampleValues(f) {
			if err := given.Set(f.Name, value); err != nil {
				t.Fatal(err)
			}
		}
	})
	task := newSweepCommand().Flags()
	if err := task.Parse(taskFlags(given)); err != nil {
		t.Fatal(err)
	}

	task.VisitAll(func(f *pflag.Flag) {
		want := given.Lookup(f.Name).Value.String()
		if strings.HasPrefix(f.Name, "slurm") {
			if f.Changed {
				t.Errorf("a task is given --%s", f.Name)
			}
			return
		}
		if got := f.Value.String(); !f.Changed || got != want || got == f.DefValue {
			t.Errorf("a task has --%s=%s, want %s", f.Name, got, want)
		}
	})
}
