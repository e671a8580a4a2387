package soapy

import (
	"context"
	"time"
)

const (
	// maxStatusReads bounds the reports that are collected after one write, as a
	// driver may report underflows for ever.
	maxStatusReads = 64
	// drainMargin allows for the time that samples take to reach the antenna.
	drainMargin = 20 * time.Millisecond
)

// Write sends all of src, unless ctx ends.
func (d *Device) Write(ctx context.Context, src []complex64) error {
	return d.send(ctx, src, 0)
}

// send is Write with SoapySDR's stream flags.
func (d *Device) send(ctx context.Context, src []complex64, flags int32) error {
	if err := d.start(); err != nil {
		return err
	}
	waitingSince := time.Now()
	for len(src) > 0 && ctx.Err() == nil {
		result := d.writeOnce(src, flags)
		if result > 0 {
			src = src[min(int(result), len(src)):]
			d.moved += int64(result)
			waitingSince = time.Now()
			continue
		}
		if err := d.checkAlive(result, waitingSince); err != nil {
			return err
		}
		if result == codeUnderflow {
			d.Losses.Underruns++
		}
	}
	d.collectUnderruns()
	return nil
}

// writeOnce returns a number of samples or an error code.
func (d *Device) writeOnce(src []complex64, flags int32) int32 {
	args := &d.args
	args.buffer = &src[0]
	args.flags = flags
	n := uint64(min(len(src), d.MTU))
	return d.lib.writeStream(d.handle, d.stream, &args.buffer, n, &args.flags, 0, callTimeoutUs)
}

// collectUnderruns counts the underflows that the driver has queued as reports of
// status. It does not wait for more.
func (d *Device) collectUnderruns() {
	if d.noStatus {
		return
	}
	args := &d.args
	for range maxStatusReads {
		code := d.lib.readStreamStatus(d.handle, d.stream, &args.channelMask, &args.flags, &args.timeNs, 0)
		if code != codeUnderflow {
			d.noStatus = code == codeNotSupported
			return
		}
		d.Losses.Underruns++
	}
}

// Drain ends the burst, and waits for what the device holds to be sent.
func (d *Device) Drain(ctx context.Context) error {
	if d.started.IsZero() {
		return nil
	}
	// The flag that ends a burst goes with a write, so one sample of 0 carries it.
	if err := d.send(ctx, make([]complex64, 1), flagEndBurst); err != nil {
		return err
	}

	// Not every driver says when it has finished, so the wait goes by the clock.
	written := time.Duration(float64(d.moved) / d.Rate * float64(time.Second))
	unsent := max(written-time.Since(d.started), 0)
	select {
	case <-time.After(min(unsent, stallLimit) + drainMargin):
	case <-ctx.Done():
	}
	return nil
}
