package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/spelling"
	"github.com/crx-radio/crx/radios"
)

func newNewCommand() *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:               "new RADIO FILE",
		Short:             "Write a built-in radio's spec to a file, to start from",
		Example:           "  crx new dbpsk-link radio.occ",
		Args:              arguments(2, 2),
		ValidArgsFunction: completeRadios,
		RunE:              func(_ *cobra.Command, args []string) error { return saveBuiltin(args[0], args[1], force) },
	}
	cmd.Flags().BoolVar(&force, "force", false, "replace FILE if it exists")
	return cmd
}

func saveBuiltin(name, path string, force bool) error {
	var known []string
	for _, builtin := range radios.Builtins() {
		if builtin.Name == name {
			return save(path, []byte(builtin.Text), force)
		}
		known = append(known, builtin.Name)
	}
	hint := spelling.Hint(name, known, "`crx list` shows them")
	return fmt.Errorf("there is no built-in radio %s\n  %s", name, hint)
}
