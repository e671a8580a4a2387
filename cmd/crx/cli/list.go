package cli

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/cmd/crx/internal/listing"
	"github.com/crx-radio/crx/internal/spelling"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/radios"
)

func listCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "list [radios | blocks [NAME...]]",
		Short: "List the built-in radios, or the blocks",
		Example: `  crx list
  crx list blocks
  crx list blocks gain lowpass`,
		ValidArgs: []string{"radios", "blocks"},
		RunE: func(_ *cobra.Command, args []string) error {
			if what := strings.Join(args, " "); what == "" || what == "radios" {
				return listRadios(asJSON)
			} else if args[0] != "blocks" {
				return fmt.Errorf("cannot list %s\n  the lists are radios and blocks", what)
			}
			return listBlocks(args[1:], asJSON)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func listRadios(asJSON bool) error {
	type entry struct {
		Name    string `json:"name"`
		Summary string `json:"summary"`
	}
	var entries []entry
	t := table.Table{Left: 2}
	for _, b := range radios.Builtins() {
		entries = append(entries, entry{b.Name, b.Summary})
		t.Add(b.Name, b.Summary)
	}
	if asJSON {
		return printJSON(os.Stdout, entries)
	}
	fmt.Print(t.Format(""))
	return nil
}

// chooseBlocks returns those that are named, or with no names, all.
func chooseBlocks(names []string) (chosen []listing.Block, err error) {
	all := listing.Blocks()
	var known []string
	for _, b := range all {
		known = append(known, b.Name)
	}
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			return nil, fmt.Errorf("there is no block %s\n  %s", name, spelling.Hint(name, known, "`crx list blocks` shows them all"))
		}
		chosen = append(chosen, all[i])
	}
	if chosen == nil {
		return all, nil
	}
	return chosen, nil
}

func listBlocks(names []string, asJSON bool) error {
	blocks, err := chooseBlocks(names)
	if err != nil {
		return err
	}
	if asJSON {
		return printJSON(os.Stdout, blocks)
	}
	for _, b := range blocks {
		t := table.Table{Left: 2}
		for _, p := range b.Parameters {
			t.Add(p.Name, p.Doc+"; "+p.Takes)
		}
		for _, p := range append(b.Inputs, b.Outputs...) {
			t.Add(p.Name, p.Item)
		}
		for _, m := range b.Meters {
			t.Add("meter "+m.Name, m.Doc)
		}
		fmt.Printf("%s\n  %s\n%s\n", b.Usage, strings.ReplaceAll(b.Doc, "\n", "\n  "), t.Format("    "))
	}
	return nil
}
