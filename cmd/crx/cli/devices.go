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

func newDevicesCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List the radios that are plugged in, and what they lack",
		Long: `Devices lists what SoapySDR finds, by the names that --rf-in and --rf-out take, and
any known USB radio whose driver or permission is missing. Some of SoapySDR's modules
search the local network.`,
		Example: "  crx devices",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return listDevices(asJSON) },
	}
	registerJSON(cmd, &asJSON)
	return cmd
}

func listDevices(asJSON bool) error {
	inventory := runner.Devices()
	if asJSON {
		return printJSON(os.Stdout, inventory)
	}
	printNotes(inventory.Notes...)
	_, err := fmt.Print(inventoryText(inventory))
	return err
}

func inventoryText(inventory runner.Inventory) string {
	t := table.Table{Left: 2}
	for _, device := range inventory.Devices {
		t.Add(device.Name, device.Arguments["label"])
	}
	text := cmp.Or(t.Format(""), "SoapySDR finds no radio.\n")
	for _, radio := range inventory.USB {
		for _, problem := range radio.Problems {
			text += source.Printable(fmt.Sprintf("%s (USB %s): %s", radio.Name, radio.ID, problem)) + "\n"
		}
	}
	return text
}
