package cli

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
)

// Long lists are cut for a terminal; --json has them whole.
const (
	shownWaits = 250
	shownSteps = 24
)

func verdictStatus(v *csp.Verdict) status {
	return map[csp.Outcome]status{csp.Deadlocks: failed, csp.Diverges: failed, csp.Undecided: undecided}[v.Outcome]
}

func verdictText(v *csp.Verdict) string {
	states := units.Count(int64(v.States), "state")
	switch v.Outcome {
	case csp.DeadlockFree:
		return fmt.Sprintf("free of deadlock (%s)\n", states)
	case csp.Undecided:
		return fmt.Sprintf("undecided after %s: %s\n", states, v.Reason)
	}
	var b strings.Builder
	if v.Outcome == csp.Diverges {
		fmt.Fprintf(&b, "fails in the [FD] model: it has no deadlock, but after %s it can take hidden steps for ever\n", units.Count(int64(len(v.Trace)), "step"))
		writeTrace(&b, v.Trace)
		return b.String()
	}
	fmt.Fprintf(&b, "deadlocks after %s\n", units.Count(int64(len(v.Trace)), "step"))
	for _, cause := range v.Causes {
		fmt.Fprintf(&b, "  Likely cause: %s\n", source.Printable(cause))
	}
	writeWaits(&b, v.Blocked)
	writeTrace(&b, v.Trace)
	return b.String()
}

func line(p csp.Place) string { return fmt.Sprintf("%s:%d", filepath.Base(p.File), p.Line) }

func writeWaits(b *strings.Builder, waits []csp.Wait) {
	t := table.Table{Left: 4}
	verbs := map[string]string{"read": "waits to read ", "write": "waits to write ", "engage": "offers ", "stop": "has stopped"}
	for _, w := range waits[:min(len(waits), shownWaits)] {
		t.Add(w.Process, verbs[w.Action]+w.Channel, line(w.Place), w.Source)
	}
	b.WriteString("  Blocked:\n" + t.Format("    "))
	if more := len(waits) - len(t.Rows); more > 0 {
		fmt.Fprintf(b, "    and %d more; --json lists them all\n", more)
	}
}

func writeTrace(b *strings.Builder, trace []csp.Step) {
	if len(trace) == 0 {
		return
	}
	first := max(len(trace)-shownSteps, 0)
	if b.WriteString("  What led there:\n"); first > 0 {
		fmt.Fprintf(b, "    %s; --json lists them all\n", units.Count(int64(first), "earlier step"))
	}
	t := table.Table{Left: 5}
	for i, step := range trace[first:] {
		var names []string
		for _, p := range step.Parties[:min(len(step.Parties), 4)] {
			names = append(names, p.Process)
		}
		t.Add(fmt.Sprint(first+i+1), step.Event, strings.Join(names, ", "), line(step.Parties[0]), step.Parties[0].Source)
	}
	b.WriteString(t.Format("    "))
}
