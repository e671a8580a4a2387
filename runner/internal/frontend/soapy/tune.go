package soapy

import (
	"cmp"
	"fmt"

	"github.com/crx-radio/crx/internal/results"
)

const (
	// defaultMTU, in samples, is for a driver that answers 0. It is also the
	// default of SoapySDR itself.
	defaultMTU = 1024
	// maxMTU bounds a driver's answer, far above any real transfer, so that it is
	// safe to size a buffer by.
	maxMTU = 1 << 24
)

// tune applies the settings and sets up the stream.
func (d *Device) tune(want results.Tuning) error {
	steps := []struct {
		name  string
		apply func(want results.Tuning) (ok bool)
	}{
		{name: "rate", apply: d.setRate},
		{name: "antenna", apply: d.setAntenna},
		{name: "frequency", apply: d.setFrequency},
		{name: "gain mode", apply: d.setGainMode},
		{name: "gain", apply: d.setGain},
		{name: "stream", apply: d.setUpStream},
	}
	for _, step := range steps {
		err := d.lib.try(func() bool { return step.apply(want) })
		if err != nil {
			return fmt.Errorf("cannot set its %s: %w", step.name, err)
		}
	}
	return nil
}

func (d *Device) setRate(want results.Tuning) (ok bool) {
	return d.lib.setSampleRate(d.handle, d.direction, d.channel, want.Rate) == 0
}

func (d *Device) setAntenna(want results.Tuning) (ok bool) {
	if want.Antenna == "" {
		return true
	}
	return d.lib.setAntenna(d.handle, d.direction, d.channel, want.Antenna) == 0
}

func (d *Device) setFrequency(want results.Tuning) (ok bool) {
	return d.lib.setFrequency(d.handle, d.direction, d.channel, want.Frequency, &kwargs{}) == 0
}

// setGainMode turns a receiver's automatic gain control on if no gain is wanted,
// and off otherwise.
func (d *Device) setGainMode(want results.Tuning) (ok bool) {
	if d.direction == transmitting || !d.lib.hasGainMode(d.handle, d.direction, d.channel) {
		return true
	}
	automatic := want.Gain == nil
	return d.lib.setGainMode(d.handle, d.direction, d.channel, automatic) == 0
}

func (d *Device) setGain(want results.Tuning) (ok bool) {
	if want.Gain == nil {
		return true
	}
	return d.lib.setGain(d.handle, d.direction, d.channel, *want.Gain) == 0
}

// setUpStream asks for samples as complex64, which the driver converts to or from.
func (d *Device) setUpStream(results.Tuning) (ok bool) {
	channels := []uint64{d.channel}
	d.stream = d.lib.setupStream(d.handle, d.direction, "CF32", &channels[0], uint64(len(channels)), &kwargs{})
	return d.stream != 0
}

// actualTuning asks the device what it really set. A driver that does not say
// answers 0, and is taken to have set what was wanted.
func (d *Device) actualTuning(want results.Tuning) results.Tuning {
	antenna := d.lib.takeString(d.lib.getAntenna(d.handle, d.direction, d.channel))
	return results.Tuning{
		Antenna:   antenna,
		Rate:      cmp.Or(d.lib.getSampleRate(d.handle, d.direction, d.channel), want.Rate),
		Frequency: cmp.Or(d.lib.getFrequency(d.handle, d.direction, d.channel), want.Frequency),
		Gain:      new(d.lib.getGain(d.handle, d.direction, d.channel)),
		MTU:       d.streamMTU(),
	}
}

// streamMTU returns the most samples that the stream moves in one call.
func (d *Device) streamMTU() int {
	mtu := d.lib.getStreamMTU(d.handle, d.stream)
	if mtu == 0 {
		return defaultMTU
	}
	return int(min(mtu, maxMTU))
}
