package cli

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/ilp"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/describe"
)

type checker struct {
	specFlags
	matrix, throughput bool
	scale              int
	solver             ilp.Solver
}

func (c *checker) describing() describe.Options {
	return describe.Options{Matrix: c.matrix, Program: ilp.Options{Solver: c.solver}}
}

// A finding is what check prints for one spec.
type finding struct {
	Spec string `json:"spec"`
	outcome
	Assertions []assertion `json:"assertions,omitempty"`
	results.Design
	Scale       int    `json:"scale,omitempty"`
	MemoryBytes int64  `json:"memory_bytes,omitempty"`
	Error       string `json:"error,omitempty"`

	text   strings.Builder
	silent bool // the text will not be shown
}

// An outcome is a deadlock verdict in JSON.
type outcome struct {
	DeadlockFree *bool      `json:"deadlock_free"`
	Diverges     bool       `json:"diverges,omitempty"`
	States       int        `json:"states,omitempty"`
	Undecided    string     `json:"undecided,omitempty"`
	Causes       []string   `json:"causes,omitempty"`
	Blocked      []csp.Wait `json:"blocked,omitempty"`
	Trace        []csp.Step `json:"trace,omitempty"`
}

func outcomeOf(v *csp.Verdict) outcome {
	o := outcome{nil, v.Outcome == csp.Diverges, v.States, v.Reason, v.Causes, v.Blocked, v.Trace}
	if v.Outcome != csp.Undecided {
		o.DeadlockFree = new(v.Outcome == csp.DeadlockFree)
	}
	return o
}

func checkCommand() *cobra.Command {
	c := &checker{}
	cmd := &cobra.Command{
		Use:   "check SPEC...",
		Short: "Prove a spec free of deadlock, and size its buffers",
		Long: `Check searches each spec for a deadlock. For a radio it then builds the dataflow
graph, checks that the rates balance and every loop can start, and sizes the buffers.

SPEC is an occam file, a CSPm file (.csp, .cspm), an SDF3 graph (.xml), a GNU Radio
flowgraph (.grc), none of which is executed, or the name of a built-in radio.
In CSPm each assert P :[deadlock free] is decided; --entry checks one process instead.`,
		Example: `  crx check dbpsk-tx --matrix
  crx check graph.xml --throughput
  crx check radio.occ --set roll.off=0.25 --json`,
		Args: arguments(1, 0),
		RunE: func(cmd *cobra.Command, args []string) error { return c.all(cmd.Context(), args) },
	}
	c.register(cmd, checkTimeout)
	cmd.Flags().BoolVar(&c.matrix, "matrix", false, "show the topology matrices")
	cmd.Flags().BoolVar(&c.throughput, "throughput", false, "find the exact period, and the cycle that limits it")
	cmd.Flags().StringVar((*string)(&c.solver), "solver", string(ilp.Auto), "back end for the integer program: auto, gonum or clp")
	cmd.Flags().IntVar(&c.scale, "scale", 1, "scale at which to list the buffers")
	return cmd
}

func (c *checker) all(ctx context.Context, names []string) error {
	if c.scale < 1 {
		return badScale(c.scale)
	}
	if c.solver != ilp.Auto {
		if _, err := c.solver.Resolve(); err != nil {
			return err
		}
	}
	worst := holds
	for _, name := range names {
		f := &finding{Spec: name, silent: c.json}
		limited, cancel := c.limited(ctx)
		s, err := c.check(limited, f)
		if cancel(); err != nil {
			f.Error = err.Error()
		}
		if !c.json {
			fmt.Print(f.text.String())
			printNotes(f.Notes)
		} else if err := printJSON(os.Stdout, f); err != nil {
			return err
		}
		worst = worse(worst, worse(s, explain(err)))
	}
	return worst.orNil()
}

func (c *checker) check(ctx context.Context, f *finding) (status, error) {
	spec, err := c.load(f.Spec)
	if err != nil {
		return badInput, err
	}
	if spec.Graph != nil {
		return holds, c.graph(ctx, spec.Graph, f)
	}
	if spec.IsFlowgraph() {
		r, err := spec.Radio(ctx)
		if err != nil {
			return badInput, err
		}
		f.DeadlockFree = new(r.Analysis.Live())
		return holds, c.radio(ctx, r, f)
	}
	worst, err := c.assertions(ctx, spec.Assertions, f)
	if err != nil || spec.Network == nil {
		return worst, err
	}
	f.Notes = append(f.Notes, spec.Network.Notes...)
	v, err := c.search(ctx, spec.Network, csp.Options{})
	if err != nil {
		return badInput, err
	}
	if worst == holds {
		f.outcome = outcomeOf(v)
	}
	worst = worse(worst, verdictStatus(v))
	if fmt.Fprintf(&f.text, "%s: %s", f.Spec, verdictText(v)); v.Outcome == csp.Deadlocks || ctx.Err() != nil {
		return worst, nil
	}
	r, err := spec.Radio(ctx)
	if r != nil {
		err = c.radio(ctx, r, f)
	}
	return worst, err
}

func (c *checker) radio(ctx context.Context, r *transform.Radio, f *finding) (err error) {
	notes := f.Notes
	if f.Design, err = describe.Radio(ctx, r, c.describing()); err != nil {
		return err
	}
	f.Notes = append(notes, f.Notes...)
	if r.Spec.IsFlowgraph() {
		f.writeGraph(f.Spec, f.Expanded)
	} else {
		f.writeGraph("\nStage 1, as written", f.Graph)
		f.writeGraph("\nStage 2, expanded", f.Expanded)
	}
	if err := r.Fault(); err != nil {
		return verdict{err}
	}
	plan, err := runner.NewPlan(r, runner.Knobs{Scale: c.scale})
	if err != nil {
		return err
	}
	f.Buffers, f.Scale, f.MemoryBytes = plan.Buffers, c.scale, plan.MemoryBytes
	brief, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	if least, err := r.Analysis.LeastBuffers(brief); err != nil {
		f.Notes = append(f.Notes, "the least live buffers were not found within 5 s; `crx buffers` searches for longer")
	} else {
		for i := range f.Buffers {
			f.Buffers[i].Least = max(least.Sizes[i], r.Expanded.Arcs[i].Tokens)
		}
	}
	if len(f.Schedule) <= shownActors {
		fmt.Fprintf(&f.text, "\nSchedule\n%s\n", wrap(f.Schedule, "  "))
	}
	fmt.Fprintf(&f.text, "\nBuffers at scale %d: %s\n", c.scale, units.Bytes(float64(plan.MemoryBytes)))
	if len(f.Buffers) <= shownActors || c.matrix {
		f.text.WriteString(results.BufferTable(f.Buffers).Format("  "))
	}
	for _, note := range results.BufferNotes(f.Buffers) {
		fmt.Fprintf(&f.text, "  %s\n", note)
	}
	if c.throughput {
		return f.predict(ctx, r)
	}
	return nil
}

// shownActors is the size past which lists are left to --json.
const shownActors = 64

func (f *finding) writeGraph(title string, g *results.Graph) {
	if f.silent {
		return // a large matrix is costly to lay out
	}
	fmt.Fprintf(&f.text, "%s: %s\n", title, g.Summary())
	if g.Topology != nil {
		f.text.WriteString(g.ActorTable().Format("  ") + "\n" + g.MatrixTable().Format("  "))
	} else if g.Consistent && len(g.Actors) <= shownActors {
		var q []string
		for _, m := range g.Repetition {
			q = append(q, string(m.Value))
		}
		fmt.Fprintf(&f.text, "  q = (%s), by %s\n", strings.Join(q, ", "), g.Method)
	}
}

// wrap joins items with commas, in lines of about 100 columns.
func wrap(items []string, indent string) string {
	var lines []string
	for i, item := range items {
		if i < len(items)-1 {
			item += ","
		}
		if n := len(lines) - 1; n >= 0 && len(lines[n])+len(item) < 100 {
			lines[n] += " " + item
		} else {
			lines = append(lines, indent+item)
		}
	}
	return strings.Join(lines, "\n")
}

func badScale(scale int) error {
	return fmt.Errorf("a scale of %d is too small\n  the least that works is 1", scale)
}
