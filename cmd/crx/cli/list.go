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

func newListCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "list [radios | blocks [NAME...]]",
		Short: "List the built-in radios, or the blocks",
		Example: `  crx list
  crx list blocks
  crx list blocks gain lowpass`,
		ValidArgs: []string{"radios", "blocks"},
		RunE:      func(_ *cobra.Command, args []string) error { return list(args, asJSON) },
	}
	registerJSON(cmd, &asJSON)
	return cmd
}

func list(args []string, asJSON bool) error {
	what := strings.Join(args, " ")
	switch {
	case what == "", what == "radios":
		return listRadios(asJSON)
	case args[0] == "blocks":
		return listBlocks(args[1:], asJSON)
	}
	return fmt.Errorf("cannot list %s\n  the lists are radios and blocks", what)
}

func listRadios(asJSON bool) error {
	type entry struct {
		Name    string `json:"name"`
		Summary string `json:"summary"`
	}
	var entries []entry
	t := table.Table{Left: 2}
	for _, builtin := range radios.Builtins() {
		entries = append(entries, entry{Name: builtin.Name, Summary: builtin.Summary})
		t.Add(builtin.Name, builtin.Summary)
	}
	if asJSON {
		return printJSON(os.Stdout, entries)
	}
	fmt.Print(t.Format(""))
	return nil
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
		fmt.Println(blockText(b))
	}
	return nil
}

// chooseBlocks returns the blocks that are named, or with no names, all of them.
func chooseBlocks(names []string) ([]listing.Block, error) {
	all := listing.Blocks()
	if len(names) == 0 {
		return all, nil
	}
	var known []string
	for _, b := range all {
		known = append(known, b.Name)
	}
	var chosen []listing.Block
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			hint := spelling.Hint(name, known, "`crx list blocks` shows them all")
			return nil, fmt.Errorf("there is no block %s\n  %s", name, hint)
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

func blockText(b listing.Block) string {
	t := table.Table{Left: 2}
	for _, parameter := range b.Parameters {
		t.Add(parameter.Name, parameter.Doc+"; "+parameter.Takes)
	}
	for _, port := range b.Ports() {
		t.Add(port.Name, port.Item)
	}
	for _, meter := range b.Meters {
		t.Add("meter "+meter.Name, meter.Doc)
	}
	doc := strings.ReplaceAll(b.Doc, "\n", "\n  ")
	return fmt.Sprintf("%s\n  %s\n%s", b.Usage, doc, t.Format("    "))
}
