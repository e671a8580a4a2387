package runner

import (
	"context"
	"maps"
	"strings"
	"time"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner/internal/explore"
	"github.com/crx-radio/crx/transform"
)

// Goals bound the meters. One left at its zero value is no goal.
type Goals struct {
	MaxMemory int64
	// MaxLatency bounds the 99th percentile.
	MaxLatency, MaxReconfiguration time.Duration
	// MinThroughput is in samples a second, unpaced.
	MinThroughput float64
	// MaxMiss is a share of batches, and MaxLoss of packets.
	MaxMiss, MaxLoss *float64
}

func (g Goals) limits() explore.Limits {
	limits := explore.Limits{
		results.Memory.Key:          float64(g.MaxMemory),
		results.LatencyP99.Key:      g.MaxLatency.Seconds(),
		results.Reconfiguration.Key: g.MaxReconfiguration.Seconds(),
		results.Throughput.Key:      g.MinThroughput,
	}
	maps.DeleteFunc(limits, func(_ string, limit float64) bool { return limit <= 0 })
	if g.MaxMiss != nil {
		limits[results.MissProbability.Key] = *g.MaxMiss
	}
	if g.MaxLoss != nil {
		limits[results.PacketLoss.Key] = *g.MaxLoss
	}
	return limits
}

// A Tuner searches for knobs that meet goals.
type Tuner struct {
	Goals
	// Scales, if set, are the only ones tried. Otherwise they are those of a Sweep, among
	// which are fractions of an iteration.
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
	// Values is as in Sweep.
	Values map[string][]string
	// Limits adds goals on any meters, a block's own too, by their CSV columns. A limit is a
	// greatest value, or for a meter of which more is better, a least one.
	Limits map[string]float64
	// Store, if set, names a file that keeps every reading, and is made if it is missing. The search
	// takes the same steps, but runs only those for which the file has no reading that holds. Any
	// number of radios, machines and processes may share one.
	Store string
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
	// Stored is when the oldest stored reading behind Meters was taken. It is zero if all were just run.
	Stored time.Time
	// Stall, if it is not empty, names the block that was starved and says how. Meters are then empty.
	Stall string
}

// A Tuning is the confirmed winner or, if Met is false, the nearest point.
type Tuning struct {
	Candidate
	Met      bool
	Outcomes []Outcome
	// Binding names the goal that is furthest from being met, or has least to spare.
	Binding string
	// Tried of Grid configurations were run, or found in the store.
	Tried, Grid int
	// ReadingsStored came from the store, and ReadingsRun were measured. Confirming takes several.
	ReadingsStored, ReadingsRun int
	Simulated                   []string
}

// An Outcome is how a configuration stands against one goal.
type Outcome struct {
	// Goal is its flag, such as max-latency, or if it has none, the same as Meter: a CSV column.
	Goal  string  `json:"goal"`
	Meter string  `json:"meter"`
	Limit float64 `json:"limit"`
	// Value is nil if the meter could not be read.
	Value *float64 `json:"value"`
	Met   bool     `json:"met"`
	// LowerBound is set where the meter was too large to measure. No goal is met on one.
	LowerBound *float64 `json:"lower_bound,omitempty"`
}

// Run searches, and confirms its choice by measuring it again. Of the points that
// meet the goals it prefers the highest payload rate, then the fewest cores, then
// the least memory that gives the throughput asked for, or else nearly the best.
func (t Tuner) Run(ctx context.Context, r *transform.Radio) (*Tuning, error) {
	found, err := t.internal().Run(ctx, r)
	if err != nil {
		return nil, err
	}
	return publicTuning(found), nil
}

// A Rewriting is a flowgraph's file with the buffers that a Tuning chose.
type Rewriting struct {
	Text []byte
	// Notes say what was not set by Minoutbuf and Maxoutbuf, or could not be set.
	Notes []string
	// Tuning is that of the new file, measured with only its own settings.
	Tuning *Tuning
}

// Rewrite changes only the buffer settings of a flowgraph that Run has tuned on the GNURadio engine.
func (t Tuner) Rewrite(ctx context.Context, found *Tuning) (*Rewriting, error) {
	r, err := t.internal().Rewrite(ctx, found.Radio, found.Knobs)
	if err != nil {
		return nil, err
	}
	return &Rewriting{Text: r.Text, Notes: r.Notes, Tuning: publicTuning(r.Tuning)}, nil
}

func publicTuning(found *explore.Tuning) *Tuning {
	tuning := &Tuning{
		Candidate: *publicCandidate(found.Candidate),
		Met:       found.Met,
		Binding:   found.Binding,
		Tried:     found.Tried,
		Grid:      found.Grid,
		Simulated: found.Simulated,

		ReadingsStored: found.ReadingsStored,
		ReadingsRun:    found.ReadingsRun,
	}
	for _, outcome := range found.Outcomes {
		tuning.Outcomes = append(tuning.Outcomes, Outcome(outcome))
	}
	return tuning
}

func (t Tuner) internal() explore.Tuner {
	tuner := explore.Tuner{
		Space:    explore.Space{Own: ownValues(t.Values, t.Scales, t.Cores, strings.Fields(t.Engine)), Spec: t.Vary},
		Limits:   t.limits(),
		FrontEnd: t.FrontEnd,
		Pin:      t.Pin,
		Duration: t.Duration,
		Deadline: t.Deadline,
		Store:    t.Store,

		HasLiveRadio: func() bool { return liveRadios.Load() > 0 },
	}
	maps.Copy(tuner.Limits, t.Limits)
	if t.Progress != nil {
		tuner.Progress = func(c *explore.Candidate) { t.Progress(publicCandidate(c)) }
	}
	return tuner
}

func publicCandidate(c *explore.Candidate) *Candidate {
	public := &Candidate{
		Radio:     c.Plan.Radio(),
		Set:       c.Set,
		Knobs:     c.Plan.Knobs,
		Meters:    c.Meters,
		Confirmed: c.Confirmed,
		Stored:    c.Stored,
	}
	if c.Stall != nil {
		public.Stall = c.Stall.Summary()
	}
	return public
}
