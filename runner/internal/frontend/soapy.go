package frontend

import (
	"context"
	"strings"
	"time"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner/internal/frontend/soapy"
)

// openReceiver opens an RFIn that is a SoapySDR device.
func (r *Radio) openReceiver(ctx context.Context, u Use) (tap, results.Tuning, error) {
	const transmit = false
	device, err := r.openSoapy(r.RFIn, transmit, r.wanted(u.In))
	if err != nil {
		return nil, results.Tuning{}, err
	}
	read := func(dst []complex64) (int, error) {
		n, err := device.Read(ctx, dst)
		return n, named(r.RFIn, err)
	}
	return read, device.Tuning, nil
}

// openTransmitter opens an RFOut that is a SoapySDR device.
func (r *Radio) openTransmitter(ctx context.Context, u Use) (outlet, results.Tuning, error) {
	const transmit = true
	device, err := r.openSoapy(r.RFOut, transmit, r.wanted(u.Out))
	if err != nil {
		return nil, results.Tuning{}, err
	}
	var clipped int64
	r.onCommit(func() error {
		r.warnOfClipping(clipped)
		return named(r.RFOut, device.Drain(ctx))
	})
	write := func(src []complex64) error {
		clipped += countBeyondFullScale(src)
		return named(r.RFOut, device.Write(ctx, src))
	}
	return write, device.Tuning, nil
}

// openSoapy opens a device until r is closed, and counts its losses and the time
// that it takes to open and close.
func (r *Radio) openSoapy(name string, transmit bool, want results.Tuning) (*soapy.Device, error) {
	begun := time.Now()
	device, err := soapy.Open(strings.TrimPrefix(name, soapyPrefix), transmit, r.channel(), want)
	if err != nil {
		return nil, named(name, err)
	}
	r.Setup += time.Since(begun)
	r.losses = append(r.losses, func() results.Losses { return device.Losses })
	r.onClose(func() {
		begun := time.Now()
		device.Close()
		r.Setup += time.Since(begun)
	})
	return device, nil
}

// countBeyondFullScale returns how many I and Q values a transmitter would clip.
func countBeyondFullScale(samples []complex64) (count int64) {
	for _, x := range dsp.Floats(samples) {
		if x > 1 || x < -1 {
			count++
		}
	}
	return count
}
