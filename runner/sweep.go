package runner

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/internal/version"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/describe"
)

// A Sweep measures a radio at every combination of its knobs' values.
type Sweep struct {
	// Dir receives results.jsonl. A sweep that is there in part is resumed.
	Dir string
	// Scales defaults to powers of two that suit the radio. The baseline is measured
	// beside them, unless NoBaseline is set.
	Scales     []int
	NoBaseline bool
	// Cores defaults to 1.
	Cores []int
	// FrontEnd is opened for each run. A recording is played in a loop.
	FrontEnd FrontEnd
	// Engines defaults to Native.
	Engines []string
	// Vary lists values for knobs of the spec.
	Vary map[string][]string
	// Buffers and Pin hold at every point, as in Knobs.
	Buffers map[string]int
	Pin     bool
	// Repeats defaults to 5.
	Repeats int
	// Duration is that of each timed run, by default 100 ms. A paced one lasts longer if its
	// buffers take longer to fill and drain. Deadline is as in Options.
	Duration, Deadline time.Duration
	// With Shards above 0, only every Shards-th point is measured, from point Shard.
	// Shards may share a Dir, and run at once.
	Shard, Shards int
	// Progress, if set, is told the expected time that has been covered.
	Progress func(done, total time.Duration)
}

// maxMeasurements is the most that a sweep may hold.
const maxMeasurements = 1_000_000

// A task is one measurement to take.
type task struct {
	results.Measurement
	plan *Plan
	err  error // why there is no plan
}

// Run takes the measurements that Dir lacks. A point that fails is recorded, and
// tried again by the next Run. When ctx ends Run returns ctx's error, and keeps the
// measurements that are finished.
func (s Sweep) Run(ctx context.Context, r *transform.Radio) error {
	header, points, err := s.prepare(ctx, r)
	if err != nil {
		return err
	}
	name, taken := results.FileName, []results.Measurement(nil)
	if s.Shards > 0 {
		name = results.ShardName(s.Shard, s.Shards)
		if taken, err = results.Gather(s.Dir, header); err != nil {
			return err
		}
	}
	log, err := results.OpenLog(filepath.Join(s.Dir, name), header)
	if err != nil {
		return err
	}
	err = s.take(ctx, log, s.tasks(points, append(taken, log.Measurements...)))
	if log.Close(); s.Shards > 0 {
		_, merging := results.Gather(s.Dir, header)
		err = cmp.Or(err, merging)
	}
	return err
}

// Gather merges what shards have left in Dir into results.jsonl, measuring nothing.
// It counts the sweep's points, and the measurements that have yet to succeed.
func (s Sweep) Gather(ctx context.Context, r *transform.Radio) (points, missing int, err error) {
	header, all, err := s.prepare(ctx, r)
	if err != nil {
		return 0, 0, err
	}
	taken, err := results.Gather(s.Dir, header)
	return len(all), len(s.tasks(all, taken)), err
}

// prepare fills in the defaults, and plans every point.
func (s *Sweep) prepare(ctx context.Context, r *transform.Radio) (h results.Header, points []task, err error) {
	s.Repeats, s.Duration = cmp.Or(s.Repeats, results.DefaultRepeats), cmp.Or(s.Duration, results.DefaultDuration)
	if r, err = Fit(ctx, r, s.FrontEnd); err != nil {
		return h, nil, err
	}
	all, err := variants(ctx, r, s.Vary, s.Engines)
	if err != nil {
		return h, nil, err
	}
	if len(s.Scales) == 0 {
		s.Scales = defaultScales(first(all).radio)
	}
	s.Scales, s.Cores = sortedSet(s.Scales), sortedSet(s.Cores)
	if s.Repeats < 1 || s.Duration < 0 || s.Deadline < 0 || s.Scales[0] < 1 || s.Cores[0] < 1 || s.Shard < 0 {
		return h, nil, errors.New("a sweep needs scales, cores, repeats and a duration above 0")
	}
	scales := s.Scales
	if !s.NoBaseline {
		scales = append(slices.Clone(scales), 0)
	}
	if s.Repeats > maxMeasurements/(len(all)*len(scales)*len(s.Cores)) {
		return h, nil, fmt.Errorf("the sweep passes the limit of %s\n  use fewer values or repeats", units.Count(maxMeasurements, "measurement"))
	}
	for _, v := range all {
		for _, cores := range v.cores(s.Cores) {
			for _, scale := range scales {
				t := task{Measurement: results.Measurement{Knobs: results.Settings{Knobs: Knobs{Scale: scale, Cores: cores}, BackEnd: strings.TrimPrefix(v.engine, Native), Spec: v.set}}, err: v.err}
				if t.err == nil {
					t.plan, t.err = NewPlan(v.radio, s.knobs(scale, cores))
				}
				points = append(points, t)
			}
		}
	}
	h, err = s.header(ctx, first(all).radio)
	return h, points, err
}

// sortedSet is 1 alone if there are no values.
func sortedSet(values []int) []int {
	if len(values) == 0 {
		return []int{1}
	}
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

func (s Sweep) knobs(scale, cores int) Knobs {
	if scale == 0 {
		return Knobs{Baseline: true, Cores: cores, Pin: s.Pin}
	}
	return Knobs{Scale: scale, Cores: cores, Buffers: s.Buffers, Pin: s.Pin}
}

func (s Sweep) take(ctx context.Context, log *results.Log, tasks []task) error {
	var done, total time.Duration
	for _, t := range tasks {
		total += s.expected(t)
	}
	for _, t := range tasks {
		if s.Progress != nil {
			s.Progress(done, total)
		}
		if t.err == nil {
			t.Meters, t.err = t.plan.measure(ctx, trial{s.Duration, s.Deadline, s.pacedTime(t) > 0, s.FrontEnd})
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if t.err != nil {
			t.Meters, t.Error = nil, t.err.Error()
		}
		if err := log.Add(t.Measurement); err != nil {
			return fmt.Errorf("%w\n  the finished measurements are kept, and the same command resumes the sweep", err)
		}
		done += s.expected(t)
	}
	return nil
}

func (s Sweep) header(ctx context.Context, r *transform.Radio) (results.Header, error) {
	plan, err := NewPlan(r, Knobs{Buffers: s.Buffers})
	if err != nil {
		return results.Header{}, err
	}
	design, err := describe.Radio(ctx, r, describe.Options{Matrix: len(r.Graph.Actors) <= 64})
	design.Buffers = plan.Buffers
	var front json.RawMessage
	if s.FrontEnd != (FrontEnd{}) && err == nil {
		if err = plan.checkRepeatable(s.FrontEnd); err == nil {
			front, err = json.Marshal(s.FrontEnd)
		}
	}
	fixed := maps.Clone(r.Knobs)
	maps.DeleteFunc(fixed, func(name, _ string) bool { return s.Vary[name] != nil })
	return results.Header{
		Format: results.Format, Version: results.Version, CRXVersion: version.String(),
		Spec: r.Spec.Name, SpecHash: r.Spec.Hash(), Started: time.Now().UTC().Format(time.RFC3339Nano),
		Machine: results.ThisMachine(), Simulated: plan.simulated(s.FrontEnd.RFIn != "", s.FrontEnd.RFOut != ""), Design: design,
		Grid: results.Grid{
			Scales: s.Scales, Repeats: s.Repeats, Duration: s.Duration.Seconds(), Fixed: fixed, Varied: s.Vary, Cores: s.Cores, Engines: s.Engines,
			FrontEnd: front, Buffers: s.Buffers, Pin: s.Pin, NoBaseline: s.NoBaseline, Deadline: s.Deadline.Seconds(),
		},
	}, err
}

// tasks orders what is still to measure. Each round visits every point once, in
// a new order, so that a machine's drift shows as spread and not as an effect.
func (s Sweep) tasks(points []task, taken []results.Measurement) (tasks []task) {
	have := map[string]bool{}
	for _, m := range taken {
		have[m.ID()] = have[m.ID()] || m.Meters != nil
	}
	for repeat := range s.Repeats {
		for _, i := range rand.New(rand.NewPCG(1, uint64(repeat))).Perm(len(points)) {
			t := points[i]
			if t.Repeat = repeat; !have[t.ID()] && (s.Shards == 0 || i%s.Shards == s.Shard%s.Shards) {
				tasks = append(tasks, t)
			}
		}
	}
	return tasks
}

func (s Sweep) expected(t task) time.Duration {
	if t.plan == nil {
		return 0
	}
	return s.Duration + warmup(s.Duration) + s.pacedTime(t)
}

// pacedTime is 0 where latency is not to be measured. One of several seconds is
// set by the buffers and hardly varies, so three repeats of it will do.
func (s Sweep) pacedTime(t task) time.Duration {
	if took := t.plan.pacedTime(s.Duration); t.Repeat < 3 || took <= max(s.Duration, 2*time.Second) {
		return took
	}
	return 0
}
