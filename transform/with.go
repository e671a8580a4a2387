package transform

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/crx-radio/crx/csp"
)

// With returns the radio with some knobs changed. As a knob may change what is
// communicated, it checks again for deadlock, consistency and liveness.
func (r *Radio) With(ctx context.Context, set map[string]string) (*Radio, error) {
	if len(set) == 0 {
		return r, nil
	}
	o := r.Spec.options
	o.Set = map[string]string{}
	maps.Copy(o.Set, r.Spec.options.Set)
	maps.Copy(o.Set, set)
	s, err := Read(r.Spec.Name, r.Spec.text, o)
	if err != nil {
		return nil, err
	}
	if s.IsFlowgraph() && r.Flow != nil {
		return s.live(ctx)
	}
	return s.Checked(ctx)
}

// Checked is Radio for a spec that is to be run: it fails unless the spec is a radio
// that does not deadlock and is live. A flowgraph comes back with no graphs, as only
// GNU Radio knows all its blocks; runner.OnEngine finds them.
func (s *Spec) Checked(ctx context.Context) (*Radio, error) {
	if s.IsFlowgraph() {
		return s.unexpanded(), nil
	} else if s.Network != nil {
		if v, err := csp.Check(ctx, s.Network, csp.Options{MaxStates: s.options.MaxStates}); err != nil {
			return nil, err
		} else if v.Outcome == csp.Deadlocks {
			return nil, fmt.Errorf("%s deadlocks: %s\n  `crx check` shows how", s.Name, strings.Join(v.Causes, "; "))
		}
	}
	return s.live(ctx)
}

func (s *Spec) live(ctx context.Context) (*Radio, error) {
	r, err := s.Radio(ctx)
	if err != nil {
		return nil, err
	} else if r == nil {
		return nil, fmt.Errorf("%s has no radio blocks", s.Name)
	}
	return r, r.Fault()
}
