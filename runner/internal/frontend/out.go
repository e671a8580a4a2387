package frontend

import (
	"context"
	"io"
	"os"
	"slices"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner/internal/frontend/recording"
)

// An outlet is a sink of samples. It takes all that it is given, or fails.
type outlet func(src []complex64) error

// Write takes samples as bytes.
func (to outlet) Write(src []byte) (int, error) {
	return len(src), to(dsp.Samples(src))
}

// openOut sets r.Out to take samples at the radio's rate, and pass them to RFOut.
func (r *Radio) openOut(ctx context.Context, u Use) error {
	firstCommit := len(r.commits) // where the outlet's steps will start
	to, got, err := r.openOutlet(ctx, u)
	if err != nil {
		return err
	}
	resample, err := r.addTuning(r.RFOut, got, u.Out)
	if err != nil {
		return err
	}

	if resample {
		resampling := &resampledOutlet{to: to, resampler: dsp.NewResampler(u.Out.Rate, got.Rate)}
		// The resampler's last samples must reach the outlet before that is committed.
		r.commits = slices.Insert(r.commits, firstCommit, resampling.flush)
		to = resampling.write
	}
	r.Out = to
	return nil
}

// openOutlet opens RFOut, and returns it with the tuning that it really has.
func (r *Radio) openOutlet(ctx context.Context, u Use) (outlet, results.Tuning, error) {
	if IsDevice(r.RFOut) {
		return r.openTransmitter(ctx, u)
	}
	return r.createRecording(ctx, u)
}

// createRecording opens an RFOut that is a file, a pipe or a TCP connection.
func (r *Radio) createRecording(ctx context.Context, u Use) (outlet, results.Tuning, error) {
	format, _ := r.format(r.RFOut) // Check has passed it
	got := results.Tuning{Rate: r.wanted(u.Out).Rate, Frequency: u.Out.Frequency}

	stream, err := r.openOutStream(ctx, u, format)
	if err != nil {
		return nil, results.Tuning{}, err
	}
	signal := recording.Signal{Rate: got.Rate, Frequency: got.Frequency}
	w, err := recording.Create(r.RFOut, stream, format, signal)
	if err != nil {
		return nil, results.Tuning{}, err
	}

	r.onClose(w.Discard)
	r.onCommit(func() error {
		r.warnOfClipping(w.Clipped)
		return w.Commit()
	})
	if sender, ok := stream.(*lossySender); ok {
		r.onCommit(sender.drain)
	}

	if stream != nil && u.Paced {
		return unbufferedOutlet(w), got, nil
	}
	return w.Write, got, nil
}

// openOutStream opens an RFOut that is written as it goes. It returns nil for a
// file, which package recording creates itself.
func (r *Radio) openOutStream(ctx context.Context, u Use, format recording.Format) (io.Writer, error) {
	switch {
	case r.RFOut == Pipe:
		return os.Stdout, nil
	case isTCP(r.RFOut):
		conn, err := r.connect(ctx, r.RFOut)
		if err != nil {
			return nil, err
		}
		// Only raw samples may be dropped: a container's header must get through.
		if u.Paced && format.Container == recording.Raw {
			return r.startLossySender(conn, format.Bytes(), r.wanted(u.Out).Rate), nil
		}
		return conn, nil
	case streamed(r.RFOut):
		file, err := os.OpenFile(r.RFOut, os.O_WRONLY, 0)
		if err != nil {
			return nil, source.Explain(r.RFOut, err)
		}
		r.onClose(func() { _ = file.Close() }) // a pipe holds nothing back
		return file, nil
	default:
		return nil, nil
	}
}

// unbufferedOutlet passes each batch on at once, for a reader that is waiting.
func unbufferedOutlet(w *recording.Writer) outlet {
	return func(src []complex64) error {
		if err := w.Write(src); err != nil {
			return err
		}
		return w.Flush()
	}
}

// warnOfClipping takes the count of I and Q values that were beyond full scale.
func (r *Radio) warnOfClipping(numbers int64) {
	if numbers > 0 {
		r.warn("%s clips at ±1, which %s passed; lower the radio's gain with --set",
			r.RFOut, units.Count(numbers, "number"))
	}
}
