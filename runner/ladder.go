package runner

import (
	"context"
	"maps"
	"slices"

	"github.com/crx-radio/crx/internal/results"
)

// finestFraction is the smallest share of an iteration that tuning tries.
const finestFraction = 256

// A ladder is one variant's buffer sizes on some cores, least first. Up it, memory,
// latency and reconfiguration time grow, and so does throughput as far as the knee.
// Fractions of an iteration are a ladder apart: they can add to latency, as the
// source then works ahead.
type ladder struct {
	fractions, scales []*Candidate
	knee              int // the last scale that fits the cache
	size              int // before pruning
}

// ladder leaves out the sizes that prediction rules out, but keeps the least of
// each kind, to have a nearest point.
func (s *search) ladder(ctx context.Context, v variant, cores int) (*ladder, error) {
	var knobs []Knobs
	l, scales := &ladder{}, sortedSet(s.Scales)
	if len(s.Scales) == 0 {
		scales = nil
		one, err := NewPlan(v.radio, Knobs{})
		if err != nil {
			return nil, err
		}
		for parts := int64(finestFraction); parts > 1 && v.engine != GNURadio; parts /= 2 {
			sizes, err := one.fraction(ctx, parts)
			if err != nil {
				return nil, err
			} else if len(knobs) == 0 || !maps.Equal(sizes, knobs[len(knobs)-1].Buffers) {
				knobs = append(knobs, Knobs{Scale: 1, Buffers: sizes})
			}
		}
		usual := defaultScales(v.radio)
		for scale := usual[0]; scale <= slices.Max(usual); scale *= 2 {
			scales = append(scales, scale)
		}
	}
	for _, scale := range scales {
		knobs = append(knobs, Knobs{Scale: scale})
	}
	l.size = len(knobs)
	good := GoodScale(v.radio, false, cores)
	var refusal error
	for _, k := range knobs {
		k.Cores, k.Pin = cores, s.Pin
		plan, err := NewPlan(v.radio, k)
		rungs := &l.scales
		if k.Buffers != nil {
			rungs = &l.fractions
		}
		if refusal = err; err != nil || len(*rungs) > 0 && s.ruledOut(plan) {
			continue
		}
		if k.Parts = plan.Parts; k.Scale <= 2*good {
			l.knee = len(l.scales)
		}
		*rungs = append(*rungs, &Candidate{Radio: v.radio, Set: v.set, Knobs: k, plan: plan})
	}
	if len(l.scales) == 0 {
		return nil, refusal
	}
	return l, nil
}

// ruledOut predicts: memory is known exactly, and the first item of the longest
// batch waits for a good part of it.
func (s *search) ruledOut(p *Plan) bool {
	if p.foreign() != nil {
		return false // it shares buffers, and does not wait for them to fill
	}
	batch, _ := p.holds()
	return s.MaxMemory > 0 && p.MemoryBytes > s.MaxMemory || s.MaxLatency > 0 && batch/2 > s.MaxLatency.Seconds()
}

// climb tries fractions only if the least scale is too much.
func (s *search) climb(ctx context.Context, l *ladder) error {
	if err := s.bisect(ctx, l.scales, l.knee); err != nil {
		return err
	}
	if least := l.scales[0]; least.Meters != nil && s.tooLarge(least) && l.fractions != nil {
		return s.bisect(ctx, l.fractions, len(l.fractions)-1)
	}
	return nil
}

func (s *search) tooLarge(c *Candidate) bool {
	return slices.ContainsFunc(s.goals, func(g goal) bool { return !g.larger && g.strain(c.Meters) > 1 })
}

// bisect starts at the knee.
func (s *search) bisect(ctx context.Context, rungs []*Candidate, knee int) error {
	for low, at, high := 0, knee, len(rungs)-1; low <= high; at = (low + high + 1) / 2 {
		c := rungs[at]
		if err := s.try(ctx, c); err != nil {
			return err
		}
		switch g, _ := binding(s.goals, c.Meters); {
		case s.roomy(c) && s.MinThroughput == 0 && (at < knee || c.Knobs.Buffers != nil):
			return nil
		case s.roomy(c) || s.tooLarge(c) || !g.larger || g.meter.Key == results.Throughput.Key && at >= knee:
			high = at - 1
		case g.meter.Key == results.PacketLoss.Key && !starved(c.Meters):
			return nil // the channel loses them, whatever the buffers
		default:
			low = at + 1
		}
	}
	return nil
}

// starved reports whether a converter was not kept up with.
func starved(m *Meters) bool {
	return m.Overruns != nil && *m.Overruns+*m.Underruns > 0
}
