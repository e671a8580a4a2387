package explore

import (
	"context"
	"fmt"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner/internal/backend"
	"github.com/crx-radio/crx/runner/internal/host"
	"github.com/crx-radio/crx/transform"
)

// A Rewriting is a flowgraph's file with other buffer settings, and what was measured of that file.
type Rewriting struct {
	Text   []byte
	Notes  []string
	Tuning *Tuning
}

// Rewrite puts the buffers that some knobs give into a flowgraph's own settings. It then holds the new
// file to the goals, with no buffer set from outside. The radio must be on its back end.
func (t Tuner) Rewrite(ctx context.Context, r *transform.Radio, knobs results.Knobs) (*Rewriting, error) {
	planner, err := host.NewPlanner(r)
	if err != nil {
		return nil, err
	}
	p, err := planner.Plan(knobs)
	if err != nil {
		return nil, err
	}
	settler, canSettle := host.BackEndOf(p).(backend.Settler)
	if !canSettle || !r.Spec.IsFlowgraph() {
		return nil, fmt.Errorf("%s is not a flowgraph on the GNU Radio engine, so it has no settings to write", r.Spec.Name)
	}
	sizes, err := settler.Sizes(ctx, p)
	if err != nil {
		return nil, err
	}
	text, notes, err := r.Spec.WithBuffers(sizes)
	if err != nil {
		return nil, err
	}

	// It is read under the old name, so that it finds the same files beside it.
	spec, err := transform.Read(r.Spec.Name, text, r.Spec.Options())
	if err != nil {
		return nil, err
	}
	written, err := spec.Checked(ctx)
	if err != nil {
		return nil, err
	}
	tuning, err := t.confirmAsItStands(ctx, written)
	return &Rewriting{Text: text, Notes: notes, Tuning: tuning}, err
}

// confirmAsItStands measures a radio at the baseline, which for a flowgraph is its own settings.
func (t Tuner) confirmAsItStands(ctx context.Context, r *transform.Radio) (*Tuning, error) {
	t.Spec = nil // the radio has the values that were chosen
	t.Store = ""
	t.Progress = nil
	s := &search{Tuner: t, gridSize: 1}
	variants, err := s.prepare(ctx, r)
	if err != nil {
		return nil, err
	}
	p, err := variants[0].planner.Plan(results.Knobs{Baseline: true})
	if err != nil {
		return nil, err
	}
	c := &Candidate{Plan: p}
	s.tried = []*Candidate{c}
	if err := s.confirm(ctx, c); err != nil {
		return nil, err
	}
	if c.Stall != nil {
		return nil, c.Stall
	}
	return s.tuning(c), nil
}
