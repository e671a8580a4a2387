package cli

import (
	"slices"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// forEachCommand visits a command and all that are under it.
func forEachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, sub := range cmd.Commands() {
		forEachCommand(sub, visit)
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	forEachCommand(newRoot(), func(cmd *cobra.Command) {
		if cmd.Example == "" {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
	})
}

func TestEveryFlagHasAPlaceholder(t *testing.T) {
	forEachCommand(newRoot(), func(cmd *cobra.Command) {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			placeholder, _ := pflag.UnquoteUsage(f)
			takesValue := f.NoOptDefVal == ""
			if takesValue && slices.Contains([]string{"", "value", "strings"}, placeholder) {
				t.Errorf("%s --%s has the placeholder %q", cmd.CommandPath(), f.Name, placeholder)
			}
		})
	})
}
