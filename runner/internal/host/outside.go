package host

import (
	"cmp"
	"context"
	"errors"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/backend"
	"github.com/crx-radio/crx/runner/internal/frontend"
	"github.com/crx-radio/crx/runner/internal/plan"
)

// Ends say what a radio's endpoints are tied to.
type Ends struct {
	// Streams are the caller's own. A name takes the place of one.
	Streams               backend.Streams
	PayloadIn, PayloadOut string
	FrontEnd              frontend.Choice
	// Looped plays a recording again when it ends, if the back end can take that.
	Looped bool
}

// An Outside is the open ends of a radio, for one run or for a radio that keeps running.
type Outside struct {
	ctx   context.Context
	ends  Ends
	paced bool

	payload *frontend.Payload
	// frontEnds is nil after a Retune that failed, and use is what they were opened for.
	frontEnds *frontend.Radio
	use       frontend.Use
}

// Open opens a radio's ends. A device makes the run a paced one. The caller must Close the result.
func Open(ctx context.Context, p *plan.Plan, ends Ends, paced bool) (*Outside, error) {
	o := &Outside{ctx: ctx, ends: ends, paced: paced || devices(ends.FrontEnd) != nil}
	in := payloadEnd(p, ends.PayloadIn, block.PayloadIn)
	out := payloadEnd(p, ends.PayloadOut, block.PayloadOut)
	var err error
	o.payload, err = frontend.OpenPayload(ctx, in, out, o.paced)
	if err != nil {
		return nil, err
	}
	if _, err := o.Retune(p); err != nil {
		o.Close()
		return nil, err
	}
	return o, nil
}

// payloadEnd describes what a radio has at one of its payload's endpoints.
func payloadEnd(p *plan.Plan, name string, role block.Role) frontend.PayloadEnd {
	end := frontend.PayloadEnd{Name: name}
	arc, neighbour, found := backend.BesidePayload(p.Graph, role)
	if !found {
		return end
	}
	end.Frames = p.Graph.Nodes[neighbour].Block.Traits.Frames
	if item := p.Graph.Arcs[arc].Item; item.Scalar == block.Real {
		end.Sound = frontend.Sound{Channels: item.Length, Rate: p.Rates[arc]}
	}
	return end
}

// Retune opens the front ends as a plan's radio asks, unless they are so already. It reports
// whether those that were open have been closed, which they may have been even if it fails.
func (o *Outside) Retune(p *plan.Plan) (closed bool, err error) {
	choice := o.ends.FrontEnd
	use, err := wantedUse(p.Planner, choice)
	if err != nil {
		return false, err
	}
	use.Paced = o.paced
	use.Looped = o.ends.Looped && TraitsOf(p.Planner).Streaming

	if o.frontEnds != nil {
		if use.In.Same(o.use.In) && use.Out.Same(o.use.Out) {
			return false, nil
		}
		if !canReopen(choice) {
			return false, errors.New("the rate and frequency of a stream, or of a recording that is being written, " +
				"cannot change")
		}
		o.frontEnds.Close() // a device allows one user
		closed = true
	}
	o.use = use
	o.frontEnds, err = choice.Open(o.ctx, use)
	return closed, err
}

func canReopen(f frontend.Choice) bool {
	in := f.RFIn == "" || frontend.IsDevice(f.RFIn) || frontend.IsFile(f.RFIn)
	out := f.RFOut == "" || frontend.IsDevice(f.RFOut)
	return in && out
}

// Streams returns what the endpoints are to read and write.
func (o *Outside) Streams() backend.Streams {
	own := o.ends.Streams
	return backend.Streams{
		In:        cmp.Or(o.payload.In, own.In),
		Out:       cmp.Or(o.payload.Out, own.Out),
		RFIn:      cmp.Or(o.frontEnds.In, own.RFIn),
		RFOut:     cmp.Or(o.frontEnds.Out, own.RFOut),
		FramesIn:  o.payload.FramesIn,
		FramesOut: o.payload.FramesOut,
	}
}

// Pace returns options with the pacing that these ends need.
func (o *Outside) Pace(options backend.Options) backend.Options {
	options.Paced = o.paced
	options.Devices = devices(o.ends.FrontEnd)
	return options
}

// Simulated lists what stands in for hardware.
func (o *Outside) Simulated(p *plan.Plan) []string {
	streams := o.Streams()
	return Simulated(p.Planner, streams.RFIn != nil, streams.RFOut != nil)
}

// Losses returns what the front ends have dropped since they were opened, as meters.
func (o *Outside) Losses() *results.Meters {
	losses := o.frontEnds.Losses()
	if losses == nil {
		return &results.Meters{}
	}
	m := &results.Meters{LostSamples: &losses.Samples, Gaps: losses.Gaps, LossEstimated: losses.Estimated}
	if devices(o.ends.FrontEnd) != nil {
		m.Overruns = &losses.Overruns
		m.Underruns = &losses.Underruns
	}
	return m
}

// Commit completes the outputs.
func (o *Outside) Commit() error {
	if err := o.frontEnds.Commit(); err != nil {
		return err
	}
	return o.payload.Commit()
}

// Failure returns why a device stopped receiving, if one did.
func (o *Outside) Failure() error { return o.frontEnds.Failure }

// Close releases everything, and discards the outputs that were not committed.
func (o *Outside) Close() {
	if o.frontEnds != nil {
		o.frontEnds.Close()
	}
	o.payload.Close()
}
