package cli

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/ilp"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/describe"
)

// A checkCommand holds the flags of crx check.
type checkCommand struct {
	spec       specFlags
	matrix     bool
	throughput bool
	scaleText  string
	solver     ilp.Solver
	policies   []string

	// scale is read from scaleText.
	scale results.Scale
}

func newCheckCommand() *cobra.Command {
	c := &checkCommand{}
	cmd := &cobra.Command{
		Use:   "check SPEC...",
		Short: "Prove a spec free of deadlock, and size its buffers",
		Long: `Check searches each spec for a deadlock, and for processes that are blocked for ever
while others go on. For a radio it then builds the dataflow graph, checks that the
rates balance and every loop can start, and sizes the buffers.

SPEC is an occam file, a CSPm file (.csp, .cspm), an SDF3 graph (.xml), a GNU Radio
flowgraph (.grc), none of which is executed, or the name of a built-in radio.
In CSPm each assertion is decided: deadlock, refinement, divergence and determinism.
--entry checks one process for deadlock instead.`,
		Example: `  crx check dbpsk-tx --matrix
  crx check graph.xml --throughput
  crx check engine.occ --policy etiquette.csp
  crx check radio.occ --set roll.off=0.25 --json`,
		Args: arguments(1, anyNumber),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args) },
	}
	c.spec.register(cmd, checkTimeout)
	flags := cmd.Flags()
	flags.BoolVar(&c.matrix, "matrix", false, "show the topology matrices")
	flags.BoolVar(&c.throughput, "throughput", false, "find the exact period, and the cycle that limits it")
	flags.StringVar((*string)(&c.solver), "solver", string(ilp.Auto),
		"back end for the integer program: auto, gonum or clp")
	flags.StringArrayVar(&c.policies, "policy", nil, "hold an occam spec's PROCs to the assertions in a CSPm `file`")
	flags.StringVar(&c.scaleText, "scale", "1", "`scale` at which to list the buffers, such as 4 or 1/16")
	return cmd
}

// run checks every spec, whatever becomes of the others, and returns the worst status.
func (c *checkCommand) run(ctx context.Context, names []string) error {
	scale, err := parseScaleFlag(c.scaleText)
	if err != nil {
		return err
	}
	c.scale = scale
	if c.solver != ilp.Auto {
		if _, err := c.solver.Resolve(); err != nil {
			return err
		}
	}
	worst := holds
	for _, name := range names {
		f := &finding{Spec: name, jsonOnly: c.spec.json}
		checkErr := c.checkSpec(ctx, f)
		if checkErr != nil {
			f.Error = checkErr.Error()
		}
		if err := f.print(); err != nil {
			return err
		}
		worst = worse(worst, f.status)
		worst = worse(worst, explain(checkErr))
	}
	return worst.asError()
}

// checkSpec fills in the finding for the spec that it names. After an error, the finding
// holds what was found until then.
func (c *checkCommand) checkSpec(ctx context.Context, f *finding) error {
	ctx, cancel := c.spec.withTimeout(ctx)
	defer cancel()
	spec, err := c.spec.load(f.Spec)
	if err != nil {
		return f.refuse(err)
	}
	assertions, err := c.assertionsOf(spec)
	if err != nil {
		return f.refuse(err)
	}
	switch {
	case spec.Graph != nil:
		return c.checkGraph(ctx, spec.Graph, f)
	case spec.IsFlowgraph():
		return c.checkFlowgraph(ctx, spec, f)
	}
	return c.checkProcesses(ctx, spec, assertions, f)
}

// checkGraph checks a dataflow graph that came with no processes.
func (c *checkCommand) checkGraph(ctx context.Context, g *sdf.Graph, f *finding) error {
	what := f.Spec + ": the analysis"
	analysis, err := sdf.Analyse(ctx, g)
	if err != nil {
		return atLimit(what, err)
	}
	f.Graph, err = describe.Graph(ctx, g, analysis, c.describeOptions())
	if err != nil {
		return atLimit(what, err)
	}
	f.DeadlockFree = new(analysis.Live())
	f.writeGraph(f.Spec, f.Graph)
	if !analysis.Live() {
		return notLive(f.Spec, analysis)
	}
	if c.throughput {
		return f.addExactPeriod(ctx, g, analysis)
	}
	return nil
}

// checkProcesses decides a program's assertions, searches its entry process, and checks its radio if it is one.
func (c *checkCommand) checkProcesses(ctx context.Context, spec *transform.Spec, claims []claim, f *finding) error {
	if spec.Network == nil {
		return c.checkClaims(ctx, claims, f)
	}
	forClaims, cancel := withShare(ctx, len(claims), len(claims)+1)
	defer cancel()
	claimErr := c.checkClaims(forClaims, claims, f)

	goesOn, err := c.checkEntry(ctx, spec, f)
	if err != nil {
		return f.refuse(errors.Join(claimErr, err))
	}
	if !goesOn {
		return claimErr
	}
	r, err := spec.Radio(ctx)
	if r != nil { // which it is not for a program with no radio blocks
		err = c.checkRadio(ctx, r, f)
	}
	return errors.Join(claimErr, err)
}

// checkEntry searches the entry process, and reports whether there is any use in looking at its radio.
func (c *checkCommand) checkEntry(ctx context.Context, spec *transform.Spec, f *finding) (goesOn bool, err error) {
	name := spec.Network.Name
	f.Process = name
	f.Notes = append(f.Notes, spec.Network.Notes...)
	f.Warnings = append(f.Warnings, spec.Network.Warnings...)
	o := c.searchOptions(name)
	o.Divergence = spec.ForbidsDivergence()
	v, err := csp.Check(ctx, spec.Network, o)
	if err != nil {
		return false, err
	}
	if f.DeadlockFree == nil || *f.DeadlockFree { // or else an assertion's outcome stands
		f.outcome = outcomeOf(v)
	}
	f.status = worse(f.status, verdictStatus(v))

	stalls := &csp.Stalls{}
	if v.Outcome == csp.DeadlockFree {
		stalls, err = spec.Stalls(ctx, o)
		if err != nil {
			return false, err
		}
	}
	f.addStalls(&f.outcome, stalls, name)
	if len(stalls.Found) > 0 && stalls.Found[0].Vital {
		f.status = worse(f.status, failed)
		f.printf("%s: %s", f.Spec, vitalStallText(&stalls.Found[0], name))
		return false, nil
	}
	f.printf("%s: %s", f.Spec, verdictText(v, name))
	if stalls.MayBeVital {
		f.status = worse(f.status, undecided)
		f.printf("%s: undecided whether a block is blocked for ever: %s\n", f.Spec, stalls.Undecided)
	}
	return v.Outcome != csp.Deadlocks && ctx.Err() == nil, nil
}

// searchOptions returns those for a search of something that has a name.
func (c *checkCommand) searchOptions(name string) csp.Options {
	return csp.Options{MaxStates: c.spec.maxStates, Progress: searchProgress(name)}
}

// checkRadio describes a radio's graphs and, if it is live, its schedule and buffers.
func (c *checkCommand) checkRadio(ctx context.Context, r *transform.Radio, f *finding) error {
	if r.Modes != nil {
		return c.checkModes(ctx, r, f)
	}
	design, err := describe.Radio(ctx, r, c.describeOptions())
	design.Notes = append(f.Notes, design.Notes...)
	f.Design = design
	if err != nil {
		return err
	}
	if r.Spec.IsFlowgraph() {
		f.writeGraph(f.Spec, f.Expanded)
	} else {
		f.writeGraph("\nStage 1, as written", f.Graph)
		f.writeGraph("\nStage 2, expanded", f.Expanded)
	}
	if err := r.Fault(); err != nil {
		return verdictError{error: err}
	}

	plan, err := runner.NewPlan(r, c.scale.On(runner.Knobs{}))
	if err != nil && r.Spec.IsFlowgraph() { // GNU Radio needs no room for a whole iteration
		reason, _, _ := strings.Cut(err.Error(), "\n")
		f.Notes = append(f.Notes, "the buffers for an iteration are not listed: "+reason)
		return nil
	}
	if err != nil {
		return err
	}
	f.Scale = plan.Knobs().Scale
	f.ScaleDivisor = plan.Knobs().ScaleDivisor
	f.Buffers = plan.Buffers
	f.MemoryBytes = plan.MemoryBytes
	f.rate = plan.Rate()
	f.addLeastBuffers(ctx, r)
	f.writeSchedule()
	f.writeBuffers(c.matrix)
	if c.throughput {
		return f.addPredictedPeriod(ctx, r)
	}
	return nil
}

func (c *checkCommand) describeOptions() describe.Options {
	return describe.Options{Matrix: c.matrix, Program: ilp.Options{Solver: c.solver}}
}
