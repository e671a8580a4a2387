package cli

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/transform"
)

const (
	// longestList is the most actors or arcs that are listed on a terminal. More are left to --json.
	longestList = 64
	// leastBuffersTimeout is short, as the least buffers are a detail of check, and may take very long to find.
	leastBuffersTimeout = 5 * time.Second
)

// A finding is what check prints for one spec. Its text is written as its fields are filled.
type finding struct {
	Spec string `json:"spec"`
	outcome
	// Process is the one that the outcome is about. It is empty if that sums up the Assertions.
	Process    string      `json:"process,omitempty"`
	Warnings   []string    `json:"warnings,omitempty"`
	Assertions []assertion `json:"assertions,omitempty"`
	results.Design
	Scale        int   `json:"scale,omitempty"`
	ScaleDivisor int   `json:"scale_divisor,omitempty"`
	MemoryBytes  int64 `json:"memory_bytes,omitempty"`
	// Modes is set for a radio that has them. The Design is then the first's, and MemoryBytes that of all.
	Modes     []modeFinding `json:"modes,omitempty"`
	WorstCase *worstCase    `json:"worst_case,omitempty"`
	// Flowgraph is set for one of GNU Radio's.
	Flowgraph *diagnosis.Report `json:"flowgraph,omitempty"`
	Error     string            `json:"error,omitempty"`

	// rate is the items a second of the fastest arc.
	rate float64
	// status is the worst so far.
	status status
	text   strings.Builder
	// jsonOnly says that the text will not be shown.
	jsonOnly bool
}

// An outcome is a deadlock verdict in JSON.
type outcome struct {
	// DeadlockFree is nil if that was not decided.
	DeadlockFree *bool      `json:"deadlock_free"`
	Diverges     bool       `json:"diverges,omitempty"`
	States       int        `json:"states,omitempty"`
	Undecided    string     `json:"undecided,omitempty"`
	Causes       []string   `json:"causes,omitempty"`
	Blocked      []csp.Wait `json:"blocked,omitempty"`
	Trace        []csp.Step `json:"trace,omitempty"`
	// Guided says that a shorter Trace may exist.
	Guided bool `json:"guided,omitempty"`
	// Stalls is set only with DeadlockFree, and StallsUndecided says why there may be more.
	Stalls          []csp.Stall `json:"stalls,omitempty"`
	StallsUndecided string      `json:"stalls_undecided,omitempty"`
}

func outcomeOf(v *csp.Verdict) outcome {
	o := outcome{
		Diverges:  v.Outcome == csp.Diverges,
		States:    v.States,
		Undecided: v.Reason,
		Causes:    v.Causes,
		Blocked:   v.Blocked,
		Trace:     v.Trace,
		Guided:    v.Guided,
	}
	if v.Outcome == csp.DeadlockFree || v.Outcome == csp.Deadlocks || v.Outcome == csp.Diverges {
		o.DeadlockFree = new(v.Outcome == csp.DeadlockFree)
	}
	return o
}

// refuse marks the spec as bad input, and returns the error that says why.
func (f *finding) refuse(err error) error {
	f.status = badInput
	return err
}

func (f *finding) print() error {
	if f.jsonOnly {
		return printJSON(os.Stdout, f)
	}
	fmt.Print(f.text.String())
	printWarnings(f.Warnings...)
	printNotes(f.Notes...)
	return nil
}

// printf adds to the text.
func (f *finding) printf(format string, args ...any) { fmt.Fprintf(&f.text, format, args...) }

// addLeastBuffers gives each buffer the least size that keeps the radio live, if that is soon found.
func (f *finding) addLeastBuffers(ctx context.Context, r *transform.Radio) {
	timeout := leastBuffersTimeout
	if r.Spec.IsFlowgraph() {
		timeout = time.Second // its findings give the sizes that GNU Radio needs
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	least, err := r.Analysis.LeastBuffers(ctx)
	if err != nil {
		const format = "the least live buffers were not found within %g s; `crx buffers` searches for longer"
		f.Notes = append(f.Notes, fmt.Sprintf(format, timeout.Seconds()))
		return
	}
	for i := range f.Buffers {
		f.Buffers[i].Least = max(least.Sizes[i], r.Expanded.Arcs[i].Tokens)
	}
}

func (f *finding) writeGraph(title string, g *results.Graph) {
	if f.jsonOnly {
		return // a large matrix is costly to lay out
	}
	f.printf("%s: %s\n", title, g.Summary())
	if g.Topology != nil {
		f.printf("%s\n%s", g.ActorTable().Format("  "), g.MatrixTable().Format("  "))
		return
	}
	if g.Consistent && len(g.Actors) <= longestList {
		var firings []string
		for _, actor := range g.Repetition {
			firings = append(firings, string(actor.Value))
		}
		f.printf("  q = (%s), by %s\n", strings.Join(firings, ", "), g.Method)
	}
}

func (f *finding) writeSchedule() {
	if len(f.Schedule) <= longestList {
		f.printf("\nSchedule\n%s\n", wrap(f.Schedule, "  "))
	}
}

// writeBuffers lists the buffers if they are few, or if all are asked for.
func (f *finding) writeBuffers(all bool) {
	scale := results.ScaleOf(results.Knobs{Scale: f.Scale, ScaleDivisor: f.ScaleDivisor})
	f.printf("\nBuffers at scale %v: %s\n", scale, units.Bytes(float64(f.MemoryBytes)))
	if all || len(f.Buffers) <= longestList {
		f.text.WriteString(results.BufferTable(f.Buffers).Format("  "))
	}
	for _, note := range results.BufferNotes(f.Buffers) {
		f.printf("  %s\n", note)
	}
}
