package transform

import (
	"context"
	"maps"
)

// With returns the radio with some knobs changed. It starts from what Load parsed, and reads
// no file. As a knob may change what is communicated, it checks again as Checked does. An
// undecided search is let through only if this radio's own was.
func (r *Radio) With(ctx context.Context, set map[string]string) (*Radio, error) {
	if len(set) == 0 {
		return r, nil
	}
	o := r.Spec.options
	o.AllowUndecided = r.unproved
	o.Set = map[string]string{}
	maps.Copy(o.Set, r.Spec.options.Set)
	maps.Copy(o.Set, set)

	s, err := r.Spec.parsed.elaborate(r.Spec.Name, o)
	if err != nil {
		return nil, err
	}
	if s.IsFlowgraph() && r.Flow != nil {
		return s.live(ctx)
	}
	return s.Checked(ctx)
}
