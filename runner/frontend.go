package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/frontend"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

// A FrontEnd names the recordings, devices or connections for a radio's samples.
type FrontEnd = frontend.Choice

// A Setting is how a front end is set.
type Setting = results.Tuning

func hasDevice(f FrontEnd) bool { return frontend.IsDevice(f.RFIn) || frontend.IsDevice(f.RFOut) }

// ours is the graph of crx's blocks, which for a user's flowgraph is empty.
func (p *Plan) ours() *flow.Graph {
	if f := p.foreign(); f != nil {
		return cmp.Or(f.Origin, &flow.Graph{})
	}
	return p.layout.Graph
}

// wanted returns what the spec asks of each front end that is named.
func (p *Plan) wanted(f FrontEnd) (u frontend.Use, live []int, err error) {
	g := p.ours()
	for _, end := range []struct {
		role   block.Role
		name   string
		tuning *Setting
		block  string
	}{{block.RFIn, f.RFIn, &u.In, "rf.in"}, {block.RFOut, f.RFOut, &u.Out, "rf.out"}} {
		node := endpoint(g, end.role)
		if end.name == "" {
			continue
		} else if node < 0 {
			return u, nil, noEndpoint(p.radio.Spec.Name, end.block, "--"+strings.Replace(end.block, ".", "-", 1))
		} else if frontend.IsDevice(end.name) {
			live = append(live, node)
		}
		n := g.Nodes[node]
		if *end.tuning = (Setting{Frequency: n.Argument("frequency"), Rate: n.Rate}); !math.IsNaN(n.Argument("gain")) {
			end.tuning.Gain = new(n.Argument("gain"))
		}
		end.tuning.Antenna = n.Config.Text("antenna")
	}
	if live != nil && p.foreign() != nil {
		return u, nil, errors.New("devices need the native engine\n  record with --rf-out first, and give GNU Radio the recording")
	}
	return u, live, f.Check()
}

// checkRepeatable refuses a front end that cannot serve one run after another.
func (p *Plan) checkRepeatable(f FrontEnd) error {
	if f.RFIn == frontend.Pipe || f.RFOut == frontend.Pipe {
		return errors.New("a pipe can serve only one run\n  save the samples in a file first")
	}
	u, _, err := p.wanted(f)
	if err = cmp.Or(err, frontend.CheckNames(p.radio.Spec.Name, "", "", f)); err != nil || !frontend.IsFile(f.RFIn) {
		return err
	}
	f.RFOut = ""
	recording, err := f.Open(context.Background(), u)
	if err == nil {
		recording.Close()
	}
	return err
}

// runWith is run, with front ends opened for it.
func (p *Plan) runWith(ctx context.Context, s Streams, f FrontEnd, looped bool, o engine.Options) (*Result, error) {
	if f.RFIn == "" && f.RFOut == "" {
		return p.run(ctx, s, o)
	}
	use, live, err := p.wanted(f)
	if err != nil {
		return nil, err
	}
	o.Live, o.Paced = live, o.Paced || live != nil
	use.Paced, use.Looped = o.Paced, looped && p.foreign() == nil
	ends, err := f.Open(ctx, use)
	if err != nil {
		return nil, err
	}
	defer ends.Close()
	s.RFIn, s.RFOut = cmp.Or(ends.In, s.RFIn), cmp.Or(ends.Out, s.RFOut)
	r, err := p.run(ctx, s, o)
	if err != nil {
		return nil, err
	} else if err := ends.Commit(); err != nil {
		return nil, err
	}
	losses := ends.Losses()
	if ends.Close(); live != nil {
		r.Meters.DeviceSetup = new(ends.Setup.Seconds())
	}
	r.FrontEnds, r.Warnings = ends.Tunings, append(ends.Warnings, r.Warnings...)
	if m := &r.Meters; losses != nil {
		m.LostSamples, m.Gaps, m.LossEstimated = &losses.Samples, losses.Gaps, losses.Estimated
		if live != nil {
			m.Overruns, m.Underruns = &losses.Overruns, &losses.Underruns
		}
		if live != nil && losses.Overruns+losses.Underruns > 0 {
			r.Warnings = append(r.Warnings, p.fellBehind(live[0], ends.Tunings))
		}
	}
	return r, ends.Failure
}

func (p *Plan) fellBehind(node int, tunings []Setting) string {
	n, mtu := p.layout.Graph.Nodes[node], 0
	for _, t := range tunings {
		mtu = max(mtu, t.MTU)
	}
	text := "the radio did not keep up with its device"
	if batch := p.Buffers[slices.Concat(n.In, n.Out)[0]].Items; batch < mtu {
		text += fmt.Sprintf(": its buffer of %d samples is less than the %d that the device moves at once", batch, mtu)
	}
	return text + "; try a larger --scale"
}

// rateKnob is the name by which a spec asks to follow its front end's rate.
const rateKnob = "front.end.rate"

// Fit sets a radio's knob front.end.rate, if it has one, to the rate of its input: the
// one given, or a recording's own. Any other radio is left to be resampled for.
func Fit(ctx context.Context, r *transform.Radio, f FrontEnd) (*transform.Radio, error) {
	rate := cmp.Or(f.Rate, f.RecordedRate())
	if _, follows := r.Knobs[rateKnob]; !follows || f.RFIn == "" || rate < 1 {
		return r, nil
	}
	return r.With(ctx, map[string]string{rateKnob: units.Number(math.Round(rate))})
}
