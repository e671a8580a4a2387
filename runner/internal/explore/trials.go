package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner/internal/host"
)

// try measures a candidate, unless that has been done.
func (s *search) try(ctx context.Context, c *Candidate) error {
	if c.Meters != nil {
		return nil
	}
	r, err := s.measure(ctx, c, s.Duration, 0)
	s.tried = append(s.tried, c)
	if err != nil {
		return s.takeStall(c, err)
	}
	c.Meters = r.meters
	c.Stored = r.stored
	s.report(c)
	return nil
}

// takeStall marks a candidate as failed if an error is a stall, and otherwise returns the error.
func (s *search) takeStall(c *Candidate, err error) error {
	stall, isStall := errors.AsType[*diagnosis.StallError](err)
	if !isStall {
		return err
	}
	c.Stall = stall
	c.Meters = &results.Meters{}
	s.report(c)
	return nil
}

// confirm replaces a candidate's meters with the middle ones of several longer runs.
func (s *search) confirm(ctx context.Context, c *Candidate) error {
	c.Confirmed = true
	c.Stored = time.Time{}
	var again []*results.Meters
	for i := range confirmations {
		r, err := s.measure(ctx, c, confirmingFactor*s.Duration, i+1)
		if err != nil {
			return s.takeStall(c, err)
		}
		again = append(again, r.meters)
		if c.Stored.IsZero() {
			c.Stored = r.stored // repeats are stored in turn, so the first is the oldest
		}
		if s.ruledOut(c.Plan) {
			break // no other reading could meet the goals
		}
	}
	slices.SortFunc(again, func(a, b *results.Meters) int { return cmp.Compare(s.strain(a), s.strain(b)) })
	c.Meters = again[len(again)/2]
	s.report(c)
	return nil
}

func (s *search) report(c *Candidate) {
	if s.Progress != nil {
		s.Progress(c)
	}
}

// measure takes a paced run only where a goal needs one, or to confirm. The repeat is as in results.Setup.
func (s *search) measure(ctx context.Context, c *Candidate, duration time.Duration, repeat int) (reading, error) {
	name := c.Plan.Radio().Spec.Name
	keepsTime := c.Plan.Rate() > 0
	if s.hasGoal(results.LatencyP99) && !keepsTime {
		return reading{}, fmt.Errorf("nothing in %s keeps time, so it has no latency\n"+
			"  add a throttle or a front end, or drop --max-latency", name)
	}
	if s.hasGoal(results.MissProbability) && s.Deadline == 0 && !keepsTime {
		return reading{}, fmt.Errorf("nothing in %s keeps time, so it has no deadline\n  give one with --deadline", name)
	}

	wanted := c.Confirmed || slices.ContainsFunc(s.goals, func(g goal) bool { return g.meter.Paced })
	allowed := time.Duration(latencyWaitFactor * s.Limits[results.LatencyP99.Key] * float64(time.Second))
	how := host.Measurement{
		Duration: duration,
		Deadline: s.Deadline,
		Paced:    wanted,
		Patience: allowed,
		FrontEnd: s.FrontEnd,
	}
	r, err := s.read(ctx, c.Plan, how, repeat)
	if err != nil {
		return reading{}, err
	}
	if s.hasGoal(results.PacketLoss) && r.meters.PacketsLost == nil {
		return reading{}, fmt.Errorf("%s receives no packets, so it has no packet loss\n"+
			"  tune a link or a receiver, or drop --max-loss", name)
	}
	return r, nil
}
