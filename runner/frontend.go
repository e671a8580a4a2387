package runner

import (
	"context"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner/internal/frontend"
	"github.com/crx-radio/crx/runner/internal/frontend/soapy"
	"github.com/crx-radio/crx/runner/internal/host"
	"github.com/crx-radio/crx/transform"
)

// A FrontEnd names the recordings, devices or connections for a radio's samples.
type FrontEnd = frontend.Choice

// A Setting is how a front end is set.
type Setting = results.Tuning

// Fit sets a radio's knob front.end.rate, if it has one, to the rate of its input: the
// one given, or a recording's own. Any other radio is left to be resampled for.
func Fit(ctx context.Context, r *transform.Radio, f FrontEnd) (*transform.Radio, error) {
	return host.Fit(ctx, r, f)
}

// An Inventory lists the radios that are plugged in.
type Inventory struct {
	// Devices are those that SoapySDR finds.
	Devices []Device `json:"devices"`
	// USB holds the known kinds on the bus, each with whatever it lacks in order to be used.
	USB []frontend.USBRadio `json:"usb"`
	// Notes say what could not be looked for.
	Notes []string `json:"notes,omitempty"`
}

// A Device is a radio that SoapySDR can open.
type Device struct {
	// Name is for FrontEnd.RFIn and FrontEnd.RFOut.
	Name      string            `json:"name"`
	Arguments map[string]string `json:"arguments"`
}

// Devices looks for radios. Some of SoapySDR's modules search the local network.
func Devices() Inventory {
	found, modules, err := soapy.Find()
	inventory := Inventory{Devices: []Device{}, USB: []frontend.USBRadio{}} // so that JSON has lists, and no nulls
	inventory.USB = append(inventory.USB, frontend.USBRadios("/", modules)...)
	if err != nil {
		inventory.Notes = append(inventory.Notes, err.Error())
	}
	for _, arguments := range found {
		name := "soapy:driver=" + arguments["driver"]
		if serial := arguments["serial"]; serial != "" {
			name += ",serial=" + serial
		}
		inventory.Devices = append(inventory.Devices, Device{Name: name, Arguments: arguments})
	}
	return inventory
}
