package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/spelling"
	"github.com/crx-radio/crx/radios"
)

func newCommand() *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:               "new RADIO FILE",
		Short:             "Write a built-in radio's spec to a file, to start from",
		Example:           "  crx new dbpsk-link radio.occ",
		Args:              arguments(2, 2),
		ValidArgsFunction: completeRadios,
		RunE: func(_ *cobra.Command, args []string) error {
			var names []string
			for _, b := range radios.Builtins() {
				if names = append(names, b.Name); b.Name == args[0] {
					return save(args[1], []byte(b.Text), force)
				}
			}
			return fmt.Errorf("there is no built-in radio %s\n  %s", args[0], spelling.Hint(args[0], names, "`crx list` shows them"))
		},
	}
	cmd.Flags().BoolVar(&force, "force", false, "replace FILE if it exists")
	return cmd
}
