package frontend

import "github.com/crx-radio/crx/internal/dsp"

const (
	// maxRatio is the most by which two rates may differ. The resampler's filter, or
	// its output for one sample, grows with the ratio.
	maxRatio = 10_000
	// sameRateTolerance is how far from 1 the ratio of two rates may be without
	// resampling. It is well within the error of a radio's own clock.
	sameRateTolerance = 1e-7

	// tapStepSamples is about the most samples that a resampledTap takes in, or gives
	// out, in one step. It bounds the buffers whatever the ratio.
	tapStepSamples = 1 << 15
	// outletStepSamples is the most that a resampledOutlet takes in one step. It is
	// small because the output may be maxRatio times as long.
	outletStepSamples = 1024
)

// resampled returns from's samples at another rate. The ratio is the old rate over
// the new.
func resampled(from tap, resampler *dsp.Resampler, ratio float64) tap {
	step := int(min(tapStepSamples*ratio, tapStepSamples)) + 1
	t := &resampledTap{from: from, resampler: resampler, ratio: ratio, in: make([]complex64, step)}
	return t.read
}

// A resampledTap changes the rate of the samples that it reads.
type resampledTap struct {
	from      tap
	resampler *dsp.Resampler
	ratio     float64 // samples in for each sample out

	in    []complex64 // the buffer for a step's input
	out   []complex64 // the latest step's output
	ready []complex64 // the end of out, which has yet to be read
	err   error       // why from ended, once it has
}

// read is a tap.
func (t *resampledTap) read(dst []complex64) (int, error) {
	for len(t.ready) == 0 && t.err == nil {
		t.step(len(dst))
	}
	n := copy(dst, t.ready)
	t.ready = t.ready[n:]
	if len(t.ready) > 0 {
		return n, nil
	}
	return n, t.err
}

// step resamples only as much input as the wanted output needs, as waiting for
// more of a live stream would add to its latency.
func (t *resampledTap) step(wanted int) {
	needed := int(float64(wanted)*t.ratio) + 1
	n, err := t.from(t.in[:min(needed, len(t.in))])
	t.out = t.resampler.Append(t.out[:0], t.in[:n])
	if err != nil {
		t.out = t.resampler.Flush(t.out)
		t.err = err
	}
	t.ready = t.out
}

// A resampledOutlet changes the rate of the samples that it passes on.
type resampledOutlet struct {
	to        outlet
	resampler *dsp.Resampler
	out       []complex64 // reused by each step
}

// write is an outlet.
func (o *resampledOutlet) write(src []complex64) error {
	for len(src) > 0 {
		n := min(len(src), outletStepSamples)
		o.out = o.resampler.Append(o.out[:0], src[:n])
		if err := o.to(o.out); err != nil {
			return err
		}
		src = src[n:]
	}
	return nil
}

// flush passes on the samples that are still in the resampler's filter.
func (o *resampledOutlet) flush() error {
	return o.to(o.resampler.Flush(nil))
}
