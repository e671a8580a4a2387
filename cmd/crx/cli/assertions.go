package cli

import (
	"context"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/csp/cspm"
)

// An assertion is one of a CSPm script, with its verdict.
type assertion struct {
	Text    string `json:"text"`
	Checked bool   `json:"checked"`
	// Holds is nil if it was not decided.
	Holds *bool `json:"holds"`
	outcome
}

// divergenceStates bounds the search for divergence where no model asks for one. That only
// leads to a note, so it must cost little.
const divergenceStates = 50_000

// checkAssertions decides those about deadlock. The script as a whole is free of deadlock if
// every process that is claimed to be, is.
func (c *checkCommand) checkAssertions(ctx context.Context, assertions []cspm.Assertion, f *finding) error {
	anyClaim := false
	worstClaim := holds
	for _, a := range assertions {
		if !a.Deadlock {
			f.Assertions = append(f.Assertions, assertion{Text: a.Text})
			f.printf("%s: assert %s: not checked; crx decides only freedom from deadlock\n", f.Spec, a.Text)
			continue
		}
		v, err := c.decide(ctx, a, f)
		if err != nil {
			return err
		}
		f.addAssertion(a, v)
		if !a.Negated {
			anyClaim = true
			worstClaim = worse(worstClaim, verdictStatus(v))
		}
	}
	if anyClaim && worstClaim != undecided {
		f.DeadlockFree = new(worstClaim == holds)
	}
	return nil
}

// decide searches an assertion's process. If the assertion names no model, it also notes a
// divergence that is quick to find.
func (c *checkCommand) decide(ctx context.Context, a cspm.Assertion, f *finding) (*csp.Verdict, error) {
	network, err := a.Network()
	if err != nil {
		return nil, err
	}
	v, err := c.search(ctx, network, csp.Options{Divergence: a.Model == "FD"})
	if err != nil {
		return nil, err
	}
	worthSearchingAgain := a.Model == "" && v.Outcome == csp.DeadlockFree && v.States < divergenceStates
	if worthSearchingAgain && c.diverges(ctx, network) {
		const note = " can take hidden steps for ever, which would fail the assertion in the [FD] model"
		f.Notes = append(f.Notes, network.Name+note)
	}
	return v, nil
}

// diverges reports whether a short search finds a divergence.
func (c *checkCommand) diverges(ctx context.Context, n *csp.Network) bool {
	v, err := c.search(ctx, n, csp.Options{Divergence: true, MaxStates: divergenceStates})
	return err == nil && v.Outcome == csp.Diverges
}

// addAssertion records an assertion about deadlock, given the verdict on its process.
func (f *finding) addAssertion(a cspm.Assertion, v *csp.Verdict) {
	s := verdictStatus(v)
	text := verdictText(v)
	switch {
	case a.Negated && s == holds:
		s = failed
		text = "fails: " + text
	case a.Negated && s == failed:
		s = holds
		text = "holds: " + text
	}
	decided := assertion{Text: a.Text, Checked: true, outcome: outcomeOf(v)}
	if s != undecided {
		decided.Holds = new(s == holds)
	}
	f.Assertions = append(f.Assertions, decided)
	f.States += v.States
	f.status = worse(f.status, s)
	f.printf("%s: assert %s: %s", f.Spec, a.Text, text)
}
