package cli

import (
	"context"
	"fmt"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/csp/cspm"
)

// An assertion is one of a CSPm script, with its verdict.
type assertion struct {
	Text    string `json:"text"`
	Checked bool   `json:"checked"`
	Holds   *bool  `json:"holds"`
	outcome
}

// glanceStates bounds the look for divergence where no model asks for it.
const glanceStates = 50_000

// assertions decides those about deadlock. The script as a whole is free of it if
// every process that is claimed to be, is.
func (c *checker) assertions(ctx context.Context, all []cspm.Assertion, f *finding) (worst status, err error) {
	claims, claimed := holds, false
	for _, a := range all {
		result := assertion{Text: a.Text, Checked: a.Deadlock}
		text := "not checked; crx decides only freedom from deadlock\n"
		if a.Deadlock {
			v, err := c.decide(ctx, a, f)
			if err != nil {
				return badInput, err
			}
			s := verdictStatus(v)
			if result.outcome, text = outcomeOf(v), verdictText(v); !a.Negated {
				claims, claimed = worse(claims, s), true
			} else if s != undecided {
				s, text = failed-s, map[status]string{holds: "fails: ", failed: "holds: "}[s]+text
			}
			if f.States += v.States; s != undecided {
				result.Holds = new(s == holds)
			}
			worst = worse(worst, s)
		}
		f.Assertions = append(f.Assertions, result)
		fmt.Fprintf(&f.text, "%s: assert %s: %s", f.Spec, a.Text, text)
	}
	if claimed && claims != undecided {
		f.DeadlockFree = new(claims == holds)
	}
	return worst, nil
}

func (c *checker) decide(ctx context.Context, a cspm.Assertion, f *finding) (*csp.Verdict, error) {
	n, err := a.Network()
	if err != nil {
		return nil, err
	}
	v, err := c.search(ctx, n, csp.Options{Divergence: a.Model == "FD"})
	if err == nil && a.Model == "" && v.Outcome == csp.DeadlockFree && v.States < glanceStates {
		if second, err := c.search(ctx, n, csp.Options{Divergence: true, MaxStates: glanceStates}); err == nil && second.Outcome == csp.Diverges {
			f.Notes = append(f.Notes, n.Name+" can take hidden steps for ever, which would fail the assertion in the [FD] model")
		}
	}
	return v, err
}
