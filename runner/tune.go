package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/crx-radio/crx/internal/frontend"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/transform"
)

// A Tuner searches for knobs that meet goals.
type Tuner struct {
	Goals
	// Scales, if set, are the only ones tried. Otherwise they are powers of two and,
	// where scale 1 is too much, fractions of an iteration.
	Scales []int
	// Cores are tried fewest first, until a count will do. The default is the powers
	// of two that the machine has.
	Cores []int
	// FrontEnd is as in Sweep. A device that receives adds the goal of losing no samples.
	FrontEnd FrontEnd
	// Engine defaults to Native.
	Engine string
	// Vary lists values for knobs of the spec, and Pin is as in Knobs.
	Vary map[string][]string
	Pin  bool
	// Duration is that of each timed run of the search; confirming takes longer.
	// Deadline is as in Options.
	Duration, Deadline time.Duration
	// Progress, if set, is told of each measurement.
	Progress func(*Candidate)
}

// A Candidate is a configuration with what was measured of it.
type Candidate struct {
	// Radio is the spec with Set applied.
	Radio  *transform.Radio
	Set    map[string]string
	Knobs  Knobs
	Meters *Meters
	// Confirmed says that Meters are from measuring it again, after it was chosen.
	Confirmed bool

	plan *Plan
}

// A Tuning is the confirmed winner or, if Met is false, the nearest point.
type Tuning struct {
	Candidate
	Met      bool
	Outcomes []Outcome
	// Binding names the goal that is furthest from being met, or has least to spare.
	Binding string
	// Tried of Grid configurations were run.
	Tried, Grid int
	Simulated   []string
}

const (
	confirmations = 3    // measurements, of which the middle one counts
	finalists     = 4    // candidates that may be put to confirmation
	comfortable   = 0.85 // a strain that leaves room for another run's noise
)

// A search is one Run of a Tuner.
type search struct {
	Tuner
	goals []goal
	tried []*Candidate
	grid  int
}

// Run searches, and confirms its choice by measuring it again. Of the points that
// meet the goals it prefers the highest payload rate, then the fewest cores, then
// the least memory that gives the throughput asked for, or else nearly the best.
func (t Tuner) Run(ctx context.Context, r *transform.Radio) (*Tuning, error) {
	s := &search{Tuner: t, goals: t.list(t.Deadline)}
	if s.Duration = cmp.Or(t.Duration, results.DefaultDuration); len(s.goals) == 0 {
		return nil, errors.New("there is no goal to tune to\n  give one, such as --max-latency 10ms or --max-memory 1MiB")
	}
	if frontend.IsDevice(t.FrontEnd.RFIn) {
		s.goals = append(s.goals, goal{"rf-in", results.LostSamples, 0, true})
	}
	for cores := 1; len(t.Cores) == 0 && cores <= runtime.NumCPU(); cores *= 2 {
		s.Cores = append(s.Cores, cores)
	}
	r, err := Fit(ctx, r, t.FrontEnd)
	if err != nil {
		return nil, err
	}
	all, err := variants(ctx, r, t.Vary, []string{t.Engine})
	if err != nil {
		return nil, err
	}
	for _, v := range all {
		if v.err == nil {
			if err := s.explore(ctx, v); err != nil {
				return nil, err
			}
		}
	}
	for range finalists {
		c := s.best()
		if c.Confirmed {
			break
		} else if err := s.confirm(ctx, c); err != nil {
			return nil, err
		} else if s.strain(c) <= 1 {
			return s.tuning(c), nil
		}
	}
	nearest := slices.DeleteFunc(slices.Clone(s.tried), func(c *Candidate) bool { return !c.Confirmed })
	return s.tuning(slices.MinFunc(nearest, s.byStrain)), nil
}

// explore adds cores only while a goal that they could help is unmet.
func (s *search) explore(ctx context.Context, v variant) error {
	cores, helps := v.cores(s.Cores), true
	for _, n := range cores {
		if !helps {
			break
		}
		l, err := s.ladder(ctx, v, n)
		if err != nil {
			return err
		} else if n == cores[0] {
			s.grid += l.size * len(cores)
		}
		before := len(s.tried)
		if err := s.climb(ctx, l); err != nil {
			return err
		}
		nearest := slices.MinFunc(s.tried[before:], s.byStrain)
		g, strain := binding(s.goals, nearest.Meters)
		helps = strain > 1 && (g.meter.Key == results.Throughput.Key || g.meter.Key == results.MissProbability.Key)
	}
	return nil
}

func (s *search) measure(ctx context.Context, c *Candidate, duration time.Duration) (*Meters, error) {
	if s.MaxLatency > 0 && c.plan.rate() == 0 {
		return nil, fmt.Errorf("nothing in %s keeps time, so it has no latency\n  add a throttle or a front end, or drop --max-latency", c.Radio.Spec.Name)
	}
	if err := c.plan.checkRepeatable(s.FrontEnd); err != nil {
		return nil, err
	}
	wait := c.plan.pacedTime(max(duration, 4*s.MaxLatency))
	m, err := c.plan.measure(ctx, trial{duration, s.Deadline, wait > 0 && (s.MaxLatency > 0 || s.MaxMiss != nil || c.Confirmed), s.FrontEnd})
	switch {
	case err != nil || ctx.Err() != nil:
		return nil, cmp.Or(ctx.Err(), err)
	case s.MaxLoss != nil && m.PacketsLost == nil:
		return nil, fmt.Errorf("%s receives no packets, so it has no packet loss\n  tune a link or a receiver, or drop --max-loss", c.Radio.Spec.Name)
	case s.MaxMiss != nil && s.Deadline == 0 && c.plan.rate() == 0:
		return nil, fmt.Errorf("nothing in %s keeps time, so it has no deadline\n  give one with --deadline", c.Radio.Spec.Name)
	}
	return m, nil
}

func (s *search) try(ctx context.Context, c *Candidate) (err error) {
	if c.Meters, err = s.measure(ctx, c, s.Duration); err == nil {
		s.tried = append(s.tried, c)
		s.tell(c)
	}
	return err
}

func (s *search) confirm(ctx context.Context, c *Candidate) error {
	c.Confirmed = true
	var again []*Candidate
	for range confirmations {
		m, err := s.measure(ctx, c, 3*s.Duration)
		if err != nil {
			return err
		}
		again = append(again, &Candidate{Meters: m})
	}
	slices.SortFunc(again, s.byStrain)
	c.Meters = again[confirmations/2].Meters
	s.tell(c)
	return nil
}

func (s *search) tell(c *Candidate) {
	if s.Progress != nil {
		s.Progress(c)
	}
}

func (s *search) strain(c *Candidate) float64 {
	_, strain := binding(s.goals, c.Meters)
	return strain
}

func (s *search) byStrain(a, b *Candidate) int { return cmp.Compare(s.strain(a), s.strain(b)) }

// roomy reports whether every goal but memory, which is exact, is met with room to spare.
func (s *search) roomy(c *Candidate) bool {
	return s.strain(c) <= 1 && !slices.ContainsFunc(s.goals, func(g goal) bool {
		return g.meter.Key != results.Memory.Key && g.strain(c.Meters) > comfortable
	})
}

// best narrows the candidates by each preference in turn.
func (s *search) best() *Candidate {
	left := slices.DeleteFunc(slices.Clone(s.tried), func(c *Candidate) bool { return s.strain(c) > 1 })
	if len(left) == 0 {
		return slices.MinFunc(s.tried, s.byStrain)
	}
	keep := func(share float64, merit func(*Candidate) float64) {
		most := merit(slices.MaxFunc(left, func(a, b *Candidate) int { return cmp.Compare(merit(a), merit(b)) }))
		left = slices.DeleteFunc(left, func(c *Candidate) bool { return merit(c) < share*most })
	}
	keep(0.95, func(c *Candidate) float64 { rate, _ := results.PayloadRate.Read(c.Meters); return rate })
	if slices.ContainsFunc(left, s.roomy) {
		left = slices.DeleteFunc(left, func(c *Candidate) bool { return !s.roomy(c) })
	}
	keep(1, func(c *Candidate) float64 { return 1 / float64(c.Knobs.Cores) })
	if s.MinThroughput == 0 {
		keep(0.9, func(c *Candidate) float64 { return c.Meters.SamplesPerSecond })
	}
	return slices.MinFunc(left, func(a, b *Candidate) int { return cmp.Compare(a.Meters.MemoryBytes, b.Meters.MemoryBytes) })
}

func (s *search) tuning(c *Candidate) *Tuning {
	g, strain := binding(s.goals, c.Meters)
	t := &Tuning{Candidate: *c, Met: strain <= 1, Binding: g.name, Tried: len(s.tried), Grid: s.grid, Simulated: c.plan.simulated(s.FrontEnd.RFIn != "", s.FrontEnd.RFOut != "")}
	for _, g := range s.goals {
		t.Outcomes = append(t.Outcomes, g.outcome(c.Meters))
	}
	return t
}
