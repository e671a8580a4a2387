package explore

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner/internal/frontend"
	"github.com/crx-radio/crx/runner/internal/host"
	"github.com/crx-radio/crx/runner/internal/plan"
	"github.com/crx-radio/crx/transform"
)

const (
	// confirmations is how many more times a choice is measured; the middle one counts.
	confirmations = 3
	// confirmingFactor makes each of those longer than a run of the search.
	confirmingFactor = 3
	// mostFinalists is how many candidates may be put to confirmation.
	mostFinalists = 4
	// comfortableStrain leaves room for another run's noise.
	comfortableStrain = 0.85
	// latencyWaitFactor is how many times its goal a latency may take to settle, and still be measured.
	latencyWaitFactor = 4

	// Candidates within these shares of the best payload rate and throughput count as its equals.
	nearlyMostPayload = 0.95
	nearlyFastest     = 0.9
)

// A Tuner searches a Space for knobs that meet goals. runner.Tuner describes its fields.
type Tuner struct {
	Space
	Limits             Limits
	FrontEnd           frontend.Choice
	Pin                bool
	Duration, Deadline time.Duration
	Progress           func(*Candidate)
	Store              string
	// HasLiveRadio, if set, reports whether this process is keeping a radio running.
	HasLiveRadio func() bool
}

// A Candidate is a point with what was measured of it.
type Candidate struct {
	Plan *plan.Plan
	// Set holds the values of the spec's knobs that were varied.
	Set    map[string]string
	Meters *results.Meters
	// Confirmed says that Meters are from measuring it again, after it was chosen.
	Confirmed bool
	// Stored is when the oldest stored reading behind Meters was taken, or zero if none was stored.
	Stored time.Time
	// Stall is set if it stalled. Its Meters are then empty, and it meets no goal.
	Stall *diagnosis.StallError
}

// A Tuning is the confirmed winner or, if Met is false, the nearest point.
type Tuning struct {
	*Candidate
	Met      bool
	Outcomes []Outcome
	// Binding names the goal that is furthest from being met, or has least to spare.
	Binding string
	// Tried of Grid points were read.
	Tried, Grid int
	// ReadingsStored came from the store, and ReadingsRun were measured.
	ReadingsStored, ReadingsRun int
	Simulated                   []string
}

// A search is one Run of a Tuner.
type search struct {
	Tuner
	goals       []goal
	tried       []*Candidate
	gridSize    int
	isFlowgraph bool

	// store is nil if there is none. setups then is too, and otherwise has that of each variant.
	store  *results.Store
	setups map[*plan.Planner]results.Setup

	readingsStored, readingsRun int
}

// Run searches, and confirms its choice by measuring it again.
func (t Tuner) Run(ctx context.Context, r *transform.Radio) (*Tuning, error) {
	s := &search{Tuner: t}
	variants, err := s.prepare(ctx, r)
	if err != nil {
		return nil, err
	}
	if err := s.openStore(variants); err != nil {
		return nil, err
	}
	for _, v := range variants {
		if v.err != nil {
			continue
		}
		if err := host.CheckRepeatable(ctx, v.planner, s.FrontEnd); err != nil {
			return nil, err
		}
		for _, settings := range s.cross(v, results.ScaleKnob, results.CoresKnob) {
			if err := s.searchCores(ctx, v, settings); err != nil {
				return nil, err
			}
		}
	}
	return s.choose(ctx)
}

// prepare fills in the defaults and the goals, and returns the variants of the radio.
func (s *search) prepare(ctx context.Context, r *transform.Radio) (variants []variant, err error) {
	if len(s.Limits) == 0 {
		return nil, errors.New("there is no goal to tune to\n  give one, such as --max-latency 10ms or --max-memory 1MiB")
	}
	s.isFlowgraph = r.Spec.IsFlowgraph()
	s.Duration = cmp.Or(s.Duration, results.DefaultDuration)
	s.Own, err = s.Own.Normalised()
	if err != nil {
		return nil, err
	}
	if len(s.Own[results.BackEndKnob.Name]) > 1 {
		return nil, errors.New("tune takes one engine at a time\n  `crx sweep` compares them")
	}
	if name := results.CoresKnob.Name; s.Own[name] == nil {
		for cores := 1; cores <= runtime.NumCPU(); cores *= 2 {
			s.Own[name] = append(s.Own[name], strconv.Itoa(cores))
		}
	}

	variants, err = s.variants(ctx, r, s.FrontEnd)
	if err != nil {
		return nil, err
	}
	s.goals, err = s.Limits.goals(variants)
	if err != nil {
		return nil, err
	}
	if frontend.IsDevice(s.FrontEnd.RFIn) {
		s.goals = append(s.goals, goal{name: "rf-in", meter: results.LostSamples})
	}
	for i, g := range s.goals {
		if g.meter.Buffers == results.NoEffect && r.Flow != nil && r.Flow.NewReactor != nil {
			s.goals[i].meter.Buffers = results.SmallerAreBetter // a cognitive engine then answers sooner
		}
		if g.is(results.MissProbability) && s.Deadline > 0 {
			s.goals[i].meter.Buffers = results.SmallerAreBetter // a longer batch has no longer to be done in
		}
	}
	return variants, nil
}

// searchCores searches the buffer sizes on each number of cores in turn, for as long as a goal
// that more cores could help is unmet.
func (s *search) searchCores(ctx context.Context, v variant, base results.Settings) error {
	base.Pin = s.Pin
	choices := v.distinct(s.Own.Cross([]results.Settings{base}, results.CoresKnob))
	for i, settings := range choices {
		sizes, err := s.sizesFor(v.planner, settings)
		if err != nil {
			return err
		}
		if i == 0 {
			s.gridSize += sizes.beforePruning * len(choices)
		}
		earlier := len(s.tried)
		if err := s.bisect(sizes, func(c *Candidate) error { return s.try(ctx, c) }); err != nil {
			return err
		}
		nearest := slices.MinFunc(s.tried[earlier:], s.byStrain)
		if !s.moreCoresMayHelp(nearest) {
			return nil
		}
	}
	return nil
}

func (s *search) moreCoresMayHelp(c *Candidate) bool {
	g := binding(s.goals, c.Meters)
	isSpeed := g.is(results.Throughput) || g.is(results.RealtimeFactor) || g.is(results.MissProbability)
	return isSpeed && !s.meets(c) && c.Stall == nil
}

// choose confirms the best candidates in turn, until one meets the goals again.
func (s *search) choose(ctx context.Context) (*Tuning, error) {
	for range mostFinalists {
		c := s.best()
		if c.Confirmed || c.Stall != nil {
			break
		}
		if err := s.confirm(ctx, c); err != nil {
			return nil, err
		}
		if s.meets(c) {
			return s.tuning(c), nil
		}
	}
	confirmed := keep(s.tried, func(c *Candidate) bool { return c.Confirmed && c.Stall == nil })
	if len(confirmed) == 0 {
		return nil, slices.MaxFunc(keep(s.tried, hasStalled), byMemory).Stall
	}
	return s.tuning(slices.MinFunc(confirmed, s.byStrain)), nil
}

func hasStalled(c *Candidate) bool { return c.Stall != nil }

func byMemory(a, b *Candidate) int { return cmp.Compare(a.Plan.MemoryBytes, b.Plan.MemoryBytes) }

// best narrows the candidates by each preference in turn.
func (s *search) best() *Candidate {
	left := keep(s.tried, s.meets)
	if len(left) == 0 {
		return slices.MinFunc(s.tried, s.byStrain)
	}
	left = keepNearBest(left, nearlyMostPayload, func(c *Candidate) float64 {
		rate, _ := results.PayloadRate.Read(c.Meters)
		return rate
	})
	if comfortable := keep(left, s.meetsComfortably); len(comfortable) > 0 {
		left = comfortable
	}
	left = keepNearBest(left, 1, func(c *Candidate) float64 { return 1 / float64(c.Plan.Knobs.Cores) })
	if !s.hasGoal(results.Throughput) {
		left = keepNearBest(left, nearlyFastest, s.usefulSpeed)
	}
	return slices.MinFunc(left, func(a, b *Candidate) int {
		return cmp.Compare(a.Meters.MemoryBytes, b.Meters.MemoryBytes)
	})
}

// usefulSpeed is a candidate's throughput. A flowgraph is tuned to run at its own clock's rate, so there any
// speed past ample is as good as any other.
func (s *search) usefulSpeed(c *Candidate) float64 {
	const ample = 10 // times real time
	factor, keepsTime := results.RealtimeFactor.Read(c.Meters)
	if s.isFlowgraph && keepsTime && factor > ample {
		return c.Meters.SamplesPerSecond * ample / factor
	}
	return c.Meters.SamplesPerSecond
}

func keep(candidates []*Candidate, test func(*Candidate) bool) []*Candidate {
	return slices.DeleteFunc(slices.Clone(candidates), func(c *Candidate) bool { return !test(c) })
}

// keepNearBest returns the candidates whose merit is at least a share of the greatest.
func keepNearBest(candidates []*Candidate, share float64, merit func(*Candidate) float64) []*Candidate {
	greatest := 0.0
	for _, c := range candidates {
		greatest = max(greatest, merit(c))
	}
	return keep(candidates, func(c *Candidate) bool { return merit(c) >= share*greatest })
}

func (s *search) hasGoal(m results.Meter) bool {
	_, given := s.Limits[m.Key]
	return given
}

func (s *search) strain(m *results.Meters) float64 { return binding(s.goals, m).strain(m) }

// strainOf is infinite for a candidate that stalled.
func (s *search) strainOf(c *Candidate) float64 {
	if c.Stall != nil {
		return math.Inf(1)
	}
	return min(s.strain(c.Meters), math.MaxFloat64)
}

func (s *search) byStrain(a, b *Candidate) int { return cmp.Compare(s.strainOf(a), s.strainOf(b)) }

func (s *search) meets(c *Candidate) bool { return s.strainOf(c) <= 1 }

// meetsComfortably reports whether every goal is met, and each on a noisy meter with room to spare.
func (s *search) meetsComfortably(c *Candidate) bool {
	tight := func(g goal) bool { return !g.meter.Exact && g.strain(c.Meters) > comfortableStrain }
	return s.meets(c) && !slices.ContainsFunc(s.goals, tight)
}

func (s *search) tuning(c *Candidate) *Tuning {
	t := &Tuning{
		Candidate: c,
		Met:       s.meets(c),
		Binding:   binding(s.goals, c.Meters).name,
		Tried:     len(s.tried),
		Grid:      s.gridSize,
		Simulated: host.Simulated(c.Plan.Planner, s.FrontEnd.RFIn != "", s.FrontEnd.RFOut != ""),

		ReadingsStored: s.readingsStored,
		ReadingsRun:    s.readingsRun,
	}
	for _, g := range s.goals {
		t.Outcomes = append(t.Outcomes, g.outcome(c.Meters))
	}
	return t
}
