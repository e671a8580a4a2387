package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/transform"
)

// longestQueueList is how many of GNU Radio's buffers are listed on a terminal. The rest hold less time.
const longestQueueList = 12

// checkFlowgraph checks a flowgraph, which has no processes to search. It is free of deadlock if it is
// live, and nothing stalls in the buffers that GNU Radio gives it.
func (c *checkCommand) checkFlowgraph(ctx context.Context, spec *transform.Spec, f *finding) error {
	r, report, err := spec.Diagnose(ctx)
	if ctx.Err() != nil {
		return atLimit(f.Spec+": the analysis", ctx.Err())
	}
	if err != nil {
		return f.refuse(err)
	}
	f.Flowgraph = report
	f.judgeFlowgraph(r.Analysis.Live())
	radioErr := c.checkRadio(ctx, r, f)
	f.writeQueues()
	if report.Mapping != "" {
		f.printf("\nTo decide it, fill in these rows and give them with --mapping FILE:\n\n%s", report.Mapping)
	}

	var problems []error
	for _, found := range report.Findings {
		if found.Severity == diagnosis.Note {
			f.Notes = append(f.Notes, strings.TrimSuffix(found.Message+"; "+found.Remedy, "; "))
		} else {
			problems = append(problems, found.Err())
		}
	}
	if problems == nil {
		return radioErr
	}
	all := errors.Join(append(problems, radioErr)...)
	switch f.status {
	case failed:
		return verdictError{error: all}
	case undecided:
		return limitError{error: all}
	}
	return errors.New(all.Error()) // a refusal outweighs any verdict among them
}

// judgeFlowgraph sets the status and the outcome, and opens the text with them.
func (f *finding) judgeFlowgraph(isLive bool) {
	report := f.Flowgraph
	stalls := !isLive || report.Has(diagnosis.Fault, diagnosis.Stall)
	isOpen := report.Has(diagnosis.Undecided)
	if stalls || !isOpen {
		f.DeadlockFree = new(!stalls)
	}
	for _, found := range report.Findings {
		if found.Severity == diagnosis.Undecided && f.DeadlockFree == nil && f.Undecided == "" {
			f.Undecided = found.Message
		}
	}

	verdict := "no fault found in how GNU Radio would run it"
	switch {
	case report.Has(diagnosis.Refusal):
		f.status, verdict = badInput, "refused: its blocks' items do not match"
	case report.Has(diagnosis.Fault, diagnosis.Loop, diagnosis.Setting):
		f.status, verdict = failed, "GNU Radio refuses to start it"
	case stalls:
		f.status, verdict = failed, "it stalls in GNU Radio as it stands"
	case report.Has(diagnosis.Fault):
		f.status, verdict = failed, "its clocks are inconsistent"
	case isOpen:
		f.status, verdict = undecided, "undecided; no fault found in what is known"
	}
	f.printf("%s: %s\n", f.Spec, verdict)
}

// writeQueues lists the buffers that GNU Radio gives, with those that hold the most time first.
func (f *finding) writeQueues() {
	queues := f.Flowgraph.Queues
	t := table.Table{Head: []string{"output", "items", "items/s", "can queue", ""}, Left: 1, Remark: true}
	var total int64
	for i, q := range queues {
		total += q.Bytes
		if i >= longestQueueList {
			continue
		}
		rate, seconds := "-", "-"
		if q.Rate != nil {
			rate, seconds = strings.TrimSpace(units.SI(*q.Rate, "")), units.SI(*q.Seconds, "s")
		}
		t.Add(q.Output, fmt.Sprint(q.Items), rate, seconds, queueRemark(q))
	}
	f.printf("\nBuffers that GNU Radio gives it: %s\n%s", units.Bytes(float64(total)), t.Format("  "))
	if more := len(queues) - longestQueueList; more > 0 {
		f.printf("  and %d more, which --json lists\n", more)
	}
}

func queueRemark(q diagnosis.Queue) string {
	var remarks []string
	if q.StaysFull {
		remarks = append(remarks, "stays full")
	}
	if q.IgnoresSettings {
		remarks = append(remarks, "ignores Maxoutbuf")
	}
	if q.DependsOn != "" {
		remarks = append(remarks, "depends on the rate of "+q.DependsOn)
	}
	return strings.Join(remarks, "; ")
}
