package runner_test

// This file is a program written against the first release, acb1182, and uses nothing newer.
// It must build and pass as it is, in every later release.

import (
	"bytes"
	"context"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// A shifter adds to each byte a step for each of its arguments' numbers.
type shifter struct{ step byte }

func (s shifter) Fire(f *radios.Firing) error {
	for i, b := range f.In[0] {
		f.Out[0][i] = b + s.step
	}
	return nil
}

// Close is the program's own business, and no concern of crx's.
func (shifter) Close() error { panic("crx called a method that an actor happens to have") }

// A shouter is a sink that writes capitals.
type shouter struct{ outside io.Writer }

func (s *shouter) WriteToOutside(w io.Writer) { s.outside = w }

func (s *shouter) Fire(f *radios.Firing) error {
	_, err := s.outside.Write(bytes.ToUpper(f.In[0]))
	return err
}

func init() {
	shift := radios.Block{
		Name: "released.shift",
		Parameters: []radios.Parameter{
			{Name: "steps", Max: 255, Whole: true, Array: true},
			{Name: "rate", Min: 1, Max: 1e9, Optional: true, Default: 4000},
		},
		Inputs:  []radios.Port{{Name: "in", Scalar: radios.Byte}},
		Outputs: []radios.Port{{Name: "out", Scalar: radios.Byte}},
		Configure: func(c radios.Config) (radios.Design, error) {
			var s shifter
			for _, step := range c.Args[0] {
				s.step += byte(step)
			}
			return radios.Design{New: func() radios.Actor { return s }}, nil
		},
	}
	shift.Traits.Elementwise = true
	radios.Register(shift)

	clock := shift
	clock.Name = "released.clock"
	clock.Traits.Elementwise = false
	clock.Traits.Clock = "rate"
	radios.Register(clock)

	all := radios.Blocks()
	sink := *all[slices.IndexFunc(all, func(b *radios.Block) bool { return b.Name == "data.sink" })]
	radios.Register(radios.Block{
		Name: "released.shout", Inputs: sink.Inputs, Traits: sink.Traits,
		Configure: func(radios.Config) (radios.Design, error) {
			return radios.Design{New: func() radios.Actor { return &shouter{outside: io.Discard} }}, nil
		},
	})
}

const releasedSpec = `#INCLUDE "crx.module"
VAL INT step IS 1:
PROC radio ()
  CHAN BYTE a, b, c, d:
  PAR
    data.source (a!)
    released.shift ([1, 2], a?, b!)
    released.shift ([step], b?, c!)
    released.clock ([0], c?, d!)
    released.shout (d?)
:
`

func releasedRadio(t *testing.T) *transform.Radio {
	t.Helper()
	spec, err := transform.Read("released.occ", []byte(releasedSpec), transform.Options{})
	if err != nil {
		t.Fatal(err)
	}
	radio, err := spec.Checked(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return radio
}

func TestReleasedBlocksKeepTheirTraitsAndArgs(t *testing.T) {
	plan, err := runner.NewPlan(releasedRadio(t), runner.Knobs{Scale: 2})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	streams := runner.Streams{In: strings.NewReader("abc"), Out: &out}
	result, err := plan.Run(context.Background(), runner.Options{Streams: streams})
	if err != nil {
		t.Fatal(err)
	}
	if out.String() != "EFG" || !plan.Buffers[1].Fused || !result.Paced || result.Meters.Latency == nil {
		t.Errorf("got %q through %+v, with %+v", out.String(), plan.Buffers, result)
	}
}

func TestReleasedWaysToExplore(t *testing.T) {
	ctx := context.Background()
	radio := releasedRadio(t)
	sweep := runner.Sweep{
		Dir: t.TempDir(), Scales: []int{2, 1}, Cores: []int{1}, Engines: []string{runner.Native},
		Vary: map[string][]string{"step": {"1", "2"}}, Repeats: 1, Duration: time.Millisecond, NoBaseline: true,
	}
	if err := sweep.Run(ctx, radio); err != nil {
		t.Fatal(err)
	}
	if points, missing, err := sweep.Gather(ctx, radio); points != 4 || missing != 0 || err != nil {
		t.Errorf("%d points, %d missing, %v", points, missing, err)
	}

	tuner := runner.Tuner{Goals: runner.Goals{MaxMemory: 12}, Scales: []int{1, 4, 64}, Duration: time.Millisecond}
	tuning, err := tuner.Run(ctx, radio)
	if err != nil || !tuning.Met || tuning.Binding != "max-memory" || tuning.Knobs.Scale > 4 {
		t.Fatalf("got %+v, %v", tuning, err)
	}

	plan, err := runner.NewPlan(tuning.Radio, tuning.Knobs)
	if err != nil {
		t.Fatal(err)
	}
	live, err := plan.Start(ctx, runner.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if live.Status().Plan != plan {
		t.Error("the status has another plan than was started")
	}
	change, err := live.Set(ctx, "step", "3")
	if err != nil || change.Restarted || live.Status().Radio.Knobs["step"] != "3" {
		t.Errorf("got %+v, %v", change, err)
	}
	if err := live.Close(); err != nil {
		t.Error(err)
	}
}
