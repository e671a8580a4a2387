package frontend

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner/internal/frontend/recording"
)

// A Choice says where a radio's samples come from and go to. Each of those is a
// front end. One with an empty name is simulated.
type Choice struct {
	// RFIn and RFOut are recordings, - for a pipe, soapy:ARGUMENTS, rtl_tcp://HOST:PORT,
	// tcp://HOST:PORT or tcp-listen://HOST:PORT.
	RFIn  string `json:"rf_in,omitempty"`
	RFOut string `json:"rf_out,omitempty"`
	// Format is that of the samples, for a name that does not tell it.
	Format string `json:"format,omitempty"`
	// Rate is the sample rate of a front end that is not to run at the radio's.
	Rate float64 `json:"rate,omitempty"`
	// Channel, if set, chooses among a recording's or device's, from 0.
	Channel *int `json:"channel,omitempty"`
	// Antenna replaces the spec's.
	Antenna string `json:"antenna,omitempty"`
	// Transmit allows RFOut to be a device.
	Transmit bool `json:"transmit,omitempty"`
}

// The prefixes of names that are not files.
const (
	soapyPrefix  = "soapy:"
	rtlPrefix    = "rtl_tcp://"
	tcpPrefix    = "tcp://"
	listenPrefix = "tcp-listen://"
)

// noChannel tells packages recording and soapy that no channel was chosen.
const noChannel = -1

// IsDevice reports whether a name is of a front end that keeps its own time.
func IsDevice(name string) bool {
	return strings.HasPrefix(name, soapyPrefix) || strings.HasPrefix(name, rtlPrefix)
}

// IsFile reports whether a name is of a recording that can be read again.
func IsFile(name string) bool {
	return name != "" && !IsDevice(name) && !streamed(name)
}

// isTCP reports whether a name is of a connection that carries plain samples.
func isTCP(name string) bool {
	return strings.HasPrefix(name, tcpPrefix) || strings.HasPrefix(name, listenPrefix)
}

// streamed reports whether a name is read or written as it goes, and not as a whole file.
func streamed(name string) bool {
	if name == Pipe || isTCP(name) {
		return true
	}
	info, err := os.Stat(name)
	return err == nil && !info.Mode().IsRegular()
}

// Check finds what is wrong without opening anything.
func (c Choice) Check() error {
	negativeChannel := c.Channel != nil && *c.Channel < 0
	switch {
	case c.Rate < 0 || negativeChannel:
		return errors.New("--rate and --channel cannot be negative")
	case strings.HasPrefix(c.RFOut, rtlPrefix):
		return errors.New("an RTL-SDR only receives\n  give it to --rf-in")
	case IsDevice(c.RFOut) && !c.Transmit:
		return fmt.Errorf("%s would transmit\n  add --transmit, if you may send on the spec's frequency", c.RFOut)
	}
	for _, name := range []string{c.RFIn, c.RFOut} {
		if _, err := c.format(name); err != nil {
			return err
		}
	}
	return nil
}

// RecordedRate returns the sample rate in RFIn's header, or 0 if there is none.
func (c Choice) RecordedRate() float64 {
	format, err := c.format(c.RFIn)
	if err != nil || !IsFile(c.RFIn) {
		return 0
	}
	file, err := recording.Open(c.RFIn, nil, format, c.channel())
	if err != nil {
		return 0 // Choice.Open reports it
	}
	defer file.Close()
	return file.Rate
}

// Files lists the files that a name stands for. A SigMF recording may have two.
func (c Choice) Files(name string) []string {
	format, _ := c.format(name) // Check reports a bad one
	return format.Files(name)
}

// channel returns the chosen channel, or noChannel.
func (c Choice) channel() int {
	if c.Channel == nil {
		return noChannel
	}
	return *c.Channel
}

// format returns the format of a front end's samples.
func (c Choice) format(name string) (recording.Format, error) {
	if IsDevice(name) || isTCP(name) {
		name = "" // a dot in an address does not start an extension
	}
	return recording.FormatOf(name, c.Format)
}

// wanted returns the spec's tuning, with the chosen rate and antenna in place of its own.
func (c Choice) wanted(spec results.Tuning) results.Tuning {
	spec.Rate = cmp.Or(c.Rate, spec.Rate)
	spec.Antenna = cmp.Or(c.Antenna, spec.Antenna)
	return spec
}
