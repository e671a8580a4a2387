package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// A tuneCommand holds the flags of crx tune.
type tuneCommand struct {
	spec     specFlags
	machine  machineFlags
	grid     gridFlags
	goals    goalFlags
	saving   saveFlags
	duration time.Duration
	store    string
	write    string
}

func newTuneCommand() *cobra.Command {
	c := &tuneCommand{}
	cmd := &cobra.Command{
		Use:   "tune SPEC",
		Short: "Find buffer sizes, cores and parameters that meet goals",
		Long: `Tune rules out what prediction can, searches the rest, and confirms its choice by
measuring it again. If no configuration meets the goals it exits 1, with the
nearest one and the goal that binds.

For a GNU Radio flowgraph, --write puts the sizes into a copy of the file, and
measures that copy as it stands.

With --store it keeps what it measures in a file, and runs only what that file lacks.`,
		Example: `  crx tune dbpsk-tx --max-latency 25ms --max-memory 1MiB --save tx.json
  crx tune dbpsk-tx --max-latency 25ms --store radios.jsonl
  crx tune radio.grc --max-latency 100ms --write tuned.grc
  crx tune dbpsk-link --min-throughput 100M --max-loss 1%
  crx tune dbpsk-link --goal bit_error_rate=1e-5 --knob noise.gain=0.5,1,2`,
		Args: arguments(1, 1),
		RunE: c.spec.runE(c.run),
	}
	c.spec.register(cmd, checkTimeout)
	c.machine.register(cmd)
	c.grid.register(cmd)
	c.goals.register(cmd)
	c.saving.register(cmd)
	cmd.Flags().DurationVar(&c.duration, "duration", results.DefaultDuration, "length of each timed run of the search")
	cmd.Flags().StringVar(&c.store, "store", "", "`file` that keeps readings, to answer later goals from")
	cmd.Flags().StringVar(&c.write, "write", "",
		"write a flowgraph with the chosen buffers to a `file`; implies --engine gnuradio")
	cmd.Flags().Lookup("force").Usage = "replace the file of --save or --write if it exists"
	return cmd
}

func (c *tuneCommand) run(ctx context.Context, name string) error {
	tuner, r, err := c.prepare(ctx, name)
	if err != nil {
		return err
	}
	found, err := tuner.Run(ctx, r)
	if err != nil {
		return err
	}
	result := newTuning(found, c.store)
	if c.write != "" && found.Met {
		result.Written, err = c.rewrite(ctx, tuner, found)
		if err != nil {
			return err
		}
	}
	if err := c.print(result); err != nil {
		return err
	}
	if c.write != "" && !found.Met {
		printNotes(c.write + " was not written; tune to a goal that can be met")
	}
	if !found.Met || result.Written != nil && !result.Written.Met {
		return failed
	}
	// The configuration gives the spec's knobs the values that were chosen.
	for knob, value := range found.Set {
		c.spec.set = append(c.spec.set, knob+"="+value)
	}
	return c.saving.write(c.spec, c.machine, found.Radio, result.reading)
}

// prepare checks the flags, and loads the radio.
func (c *tuneCommand) prepare(ctx context.Context, name string) (*runner.Tuner, *transform.Radio, error) {
	if c.duration <= 0 || c.machine.deadline < 0 {
		return nil, nil, errors.New("--duration and --deadline must be above 0")
	}
	grid, err := c.grid.parse()
	if err != nil {
		return nil, nil, err
	}
	if err := c.saving.check(); err != nil {
		return nil, nil, err
	}
	if err := checkStoreName(c.store, c.saving.path, c.write, c.machine.frontEnd.RFOut); err != nil {
		return nil, nil, err
	}
	r, err := c.spec.loadRadio(ctx, name)
	if err != nil {
		return nil, nil, err
	}
	limits, err := c.goals.limits(metersOf(r))
	if err != nil {
		return nil, nil, err
	}
	if c.write != "" {
		if err := c.checkWrite(r.Spec, &grid); err != nil {
			return nil, nil, err
		}
	}
	printCautions(r, grid.Engines()...)
	tuner := &runner.Tuner{
		Limits:   limits,
		Values:   grid.Own,
		Vary:     grid.Vary,
		FrontEnd: c.machine.frontEnd,
		Pin:      c.machine.pin,
		Duration: c.duration,
		Deadline: c.machine.deadline,
		Progress: printCandidate,
		Store:    c.store,
	}
	return tuner, r, nil
}

func (c *tuneCommand) print(t tuning) error {
	if c.spec.json {
		return printJSON(os.Stdout, t)
	}
	_, err := fmt.Print(t.text())
	return err
}

func printCandidate(c *runner.Candidate) {
	var verb string
	switch stored := !c.Stored.IsZero(); {
	case c.Stall != "":
		fmt.Fprintf(os.Stderr, "%s stalls: %s\n", knobsText(c.Knobs), c.Stall)
		return
	case stored && c.Confirmed:
		verb = "recalled the repeats of"
	case stored:
		verb = "recalled"
	case c.Confirmed:
		verb = "measured again"
	default:
		verb = "measured"
	}
	fmt.Fprintln(os.Stderr, verb, candidateText(c))
}
