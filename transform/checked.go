package transform

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/crx-radio/crx/csp"
)

// A VerdictError says that a spec was not proved free of deadlock: it deadlocks, or the
// search was left undecided.
type VerdictError struct {
	Spec    string
	Verdict *csp.Verdict
}

func (e *VerdictError) Error() string {
	if e.Verdict.Outcome == csp.Undecided {
		return fmt.Sprintf("%s is not proved free of deadlock: %s\n  `crx check` shows how far the search got",
			e.Spec, e.Verdict.Reason)
	}
	return fmt.Sprintf("%s deadlocks: %s\n  `crx check` shows how", e.Spec, strings.Join(e.Verdict.Causes, "; "))
}

// Checked is Radio for a spec that is to be run: it fails unless the spec is a radio that is
// proved free of deadlock, and is live. Without that proof the error is a *VerdictError. A
// radio that is only not live comes back beside its Fault.
//
// A flowgraph comes back with no graphs, as only GNU Radio knows all its blocks;
// runner.OnEngine finds them.
func (s *Spec) Checked(ctx context.Context) (*Radio, error) {
	if s.IsFlowgraph() {
		return s.unexpanded(), nil
	}
	if s.Network == nil {
		return nil, s.noBlocks()
	}
	verdict, err := s.search(ctx)
	if err != nil {
		return nil, err
	}
	unproved := verdict.Outcome == csp.Undecided && s.options.AllowUndecided && ctx.Err() == nil
	if verdict.Outcome != csp.DeadlockFree && !unproved {
		return nil, &VerdictError{Spec: s.Name, Verdict: verdict}
	}

	r, err := s.live(ctx)
	if r != nil && unproved {
		r.unproved = true
		r.Notes = slices.Insert(r.Notes, 0, "freedom from deadlock is undecided: "+verdict.Reason)
	}
	return r, err
}

// search looks for a deadlock, within the bounds that the options give.
func (s *Spec) search(ctx context.Context) (*csp.Verdict, error) {
	if s.options.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.options.Timeout)
		defer cancel()
	}
	return csp.Check(ctx, s.Network, csp.Options{MaxStates: s.options.MaxStates, Progress: s.options.Progress})
}

// live returns the radio, with its Fault as the error.
func (s *Spec) live(ctx context.Context) (*Radio, error) {
	r, err := s.Radio(ctx)
	if err != nil {
		return nil, err
	}
	if r == nil {
		return nil, s.noBlocks()
	}
	return r, r.Fault()
}

func (s *Spec) noBlocks() error {
	return fmt.Errorf("%s has no radio blocks, so it has no graph to run or export\n"+
		"  --entry chooses a process; `crx check` gives the deadlock verdict; `crx list blocks` shows the blocks",
		s.Name)
}
