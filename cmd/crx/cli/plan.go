package cli

import (
	"context"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// applyFlags returns some settings, changed as the flags of run or serve say.
func applyFlags(
	s results.Settings, knobs *knobFlags, buffers *bufferFlags, machine *machineFlags,
) (results.Settings, error) {
	if err := knobs.apply(&s); err != nil {
		return s, err
	}
	s.Pin = machine.pin
	// The sizes come after the knobs, as setting the scale drops them.
	var err error
	s.Buffers, err = buffers.sizes(s.Buffers)
	return s, err
}

// makePlan makes a radio ready for its front end and its engine, and plans it. It returns the
// radio as it was planned. With no scale in the settings, it takes one that suits the pacing
// on scaleForCores cores.
func makePlan(
	ctx context.Context, r *transform.Radio, s results.Settings, o runner.Options, scaleForCores int,
) (*transform.Radio, *runner.Plan, error) {
	r, err := runner.Fit(ctx, r, o.FrontEnd)
	if err != nil {
		return nil, nil, err
	}
	printCautions(r, s.BackEnd)
	r, err = runner.OnEngine(ctx, r, s.BackEnd)
	if err != nil {
		return nil, nil, err
	}
	if s.Scale == 0 {
		s.Scale = runner.GoodScale(r, !o.Unpaced, scaleForCores)
	}
	plan, err := runner.NewPlan(r, s.Knobs)
	return r, plan, err
}

// printCautions gives each engine's caution about a radio, before it is run.
func printCautions(r *transform.Radio, engines ...string) {
	for _, engine := range engines {
		if caution := runner.Caution(r.Spec, engine); caution != "" {
			printNotes(caution)
		}
	}
}
