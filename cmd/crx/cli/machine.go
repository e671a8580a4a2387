package cli

import (
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner"
)

// machineFlags say what a radio runs on. Every command that runs one has them.
type machineFlags struct {
	pin      bool
	deadline time.Duration
	frontEnd runner.FrontEnd
}

func (f *machineFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.pin, "pin", false, "tie each part to a core of its own (Linux)")
	flags.DurationVar(&f.deadline, "deadline", 0,
		"time allowed for processing a batch (default: as long as its samples last)")
	flags.StringVar(&f.frontEnd.RFIn, "rf-in", "",
		"`source` of samples: a recording, -, soapy:driver=NAME, rtl_tcp://HOST:PORT, tcp://… or tcp-listen://…")
	flags.StringVar(&f.frontEnd.RFOut, "rf-out", "",
		"`sink` for samples: a recording, -, soapy:driver=NAME, tcp://… or tcp-listen://…")
	flags.StringVar(&f.frontEnd.Format, "format", "",
		"`datatype` of samples whose name does not tell: cf32, ci16, ci8, cu8, wav, …")
	flags.StringVar(&f.frontEnd.Antenna, "antenna", "", "a device's antenna, in place of the spec's")
	flags.BoolVar(&f.frontEnd.Transmit, "transmit", false, "allow --rf-out to be a real transmitter")
	flags.Var(&parsedFlag{parse: f.parseRate}, "rate",
		"samples a second of the front end, in `Hz` (default: a recording's own, or the radio's)")
	flags.Var(&parsedFlag{parse: f.parseChannel}, "channel", "`number` of a recording's or device's channel, from 0")
}

func (f *machineFlags) parseRate(text string) error {
	rate, ok := units.Parse(strings.TrimSuffix(text, "Hz"))
	if !ok || rate <= 0 {
		return wantForm("a rate such as 280k or 2.4M")
	}
	f.frontEnd.Rate = rate
	return nil
}

func (f *machineFlags) parseChannel(text string) error {
	channel, err := strconv.Atoi(text)
	if err != nil || channel < 0 {
		return wantForm("a whole number from 0")
	}
	f.frontEnd.Channel = &channel
	return nil
}
