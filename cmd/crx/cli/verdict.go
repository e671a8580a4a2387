package cli

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/sdf"
)

// Long lists are cut for a terminal; --json has them whole.
const (
	// shownWaits is generous, as any blocked process may be the cause.
	shownWaits = 250
	// shownSteps, the last of a trace, fill about a screen.
	shownSteps = 24
	// shownParties of a step keep it to a line.
	shownParties = 4
)

func verdictStatus(v *csp.Verdict) status {
	switch v.Outcome {
	case csp.Deadlocks, csp.Diverges:
		return failed
	case csp.Undecided:
		return undecided
	}
	return holds
}

// verdictText gives the verdict of a deadlock search with its evidence, in whole lines.
func verdictText(v *csp.Verdict) string {
	states := units.Count(int64(v.States), "state")
	steps := units.Count(int64(len(v.Trace)), "step")
	var b strings.Builder
	switch v.Outcome {
	case csp.DeadlockFree:
		fmt.Fprintf(&b, "free of deadlock (%s)\n", states)
	case csp.Undecided:
		fmt.Fprintf(&b, "undecided after %s: %s\n", states, v.Reason)
	case csp.Diverges:
		const format = "fails in the [FD] model: it has no deadlock, but after %s it can take hidden steps for ever\n"
		fmt.Fprintf(&b, format, steps)
		writeTrace(&b, v.Trace)
	case csp.Deadlocks:
		fmt.Fprintf(&b, "deadlocks after %s\n", steps)
		for _, cause := range v.Causes {
			fmt.Fprintf(&b, "  Likely cause: %s\n", source.Printable(cause))
		}
		writeWaits(&b, v.Blocked)
		writeTrace(&b, v.Trace)
	}
	return b.String()
}

func writeWaits(b *strings.Builder, waits []csp.Wait) {
	t := table.Table{Left: 4}
	for _, wait := range firstFew(waits, shownWaits) {
		t.Add(wait.Process, waitText(wait), placeText(wait.Place), wait.Source)
	}
	b.WriteString("  Blocked:\n")
	b.WriteString(t.Format("    "))
	if more := len(waits) - len(t.Rows); more > 0 {
		fmt.Fprintf(b, "    and %d more; --json lists them all\n", more)
	}
}

func waitText(w csp.Wait) string {
	switch w.Action {
	case "engage":
		return "offers " + w.Channel
	case "stop":
		return "has stopped"
	}
	return "waits to " + w.Action + " " + w.Channel
}

func placeText(p csp.Place) string { return fmt.Sprintf("%s:%d", filepath.Base(p.File), p.Line) }

func writeTrace(b *strings.Builder, trace []csp.Step) {
	if len(trace) == 0 {
		return
	}
	b.WriteString("  What led there:\n")
	skipped := max(len(trace)-shownSteps, 0)
	if skipped > 0 {
		fmt.Fprintf(b, "    %s; --json lists them all\n", units.Count(int64(skipped), "earlier step"))
	}
	t := table.Table{Left: 5}
	for i, step := range trace[skipped:] {
		var processes []string
		for _, party := range firstFew(step.Parties, shownParties) {
			processes = append(processes, party.Process)
		}
		sender := step.Parties[0]
		t.Add(strconv.Itoa(skipped+i+1), step.Event, strings.Join(processes, ", "), placeText(sender), sender.Source)
	}
	b.WriteString(t.Format("    "))
}

// notLive returns the verdict on a graph whose rates disagree, or that has a loop that cannot start.
func notLive(name string, a *sdf.Analysis) error {
	lines := strings.Split(strings.TrimSpace(a.Explain()), "\n")
	for i, line := range lines {
		lines[i] = source.Printable(line)
	}
	return verdictError{error: fmt.Errorf("%s: %s", name, strings.Join(lines, "\n"))}
}
