package cli

import (
	"cmp"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/runner"
)

func devicesCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List the radios that are plugged in, and what they lack",
		Long: `Devices lists what SoapySDR finds, by the names that --rf-in and --rf-out take, and
any known USB radio whose driver or permission is missing. Some of SoapySDR's modules
search the local network.`,
		Example: "  crx devices",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			found := runner.Devices()
			if asJSON {
				return printJSON(os.Stdout, found)
			}
			printNotes(found.Notes)
			_, err := fmt.Print(inventoryText(found))
			return err
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func inventoryText(i runner.Inventory) string {
	t := table.Table{Left: 2}
	for _, d := range i.Devices {
		t.Add(d.Name, d.Arguments["label"])
	}
	text := cmp.Or(t.Format(""), "SoapySDR finds no radio.\n")
	for _, radio := range i.USB {
		for _, problem := range radio.Problems {
			text += source.Printable(fmt.Sprintf("%s (USB %s): %s", radio.Name, radio.ID, problem)) + "\n"
		}
	}
	return text
}
