package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/cmd/crx/internal/batch"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/reports"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

type sweeper struct {
	specFlags
	machineFlags
	grid       gridFlags
	slurm      slurmFlags
	defaults   batch.Sweep
	buffers    []string
	dir, shard string
	formats    plotFormats
}

// A job is a sweep that is ready to run.
type job struct {
	runner.Sweep
	radio *transform.Radio
}

func sweepCommand() *cobra.Command {
	s := &sweeper{}
	cmd := &cobra.Command{
		Use:   "sweep SPEC --dir DIR",
		Short: "Measure a radio over a grid of knobs, and plot it",
		Long: `Sweep reads every meter at each combination of scale, cores and --knob values, and
at the baseline of 64 KiB an arc. DIR receives results.jsonl, results.csv, the
plots and report.html. The same command resumes a sweep that was stopped. If a
point fails the sweep goes on, and exits 1 at the end.

SPEC may be a .yaml plan of several sweeps, each of which gets a folder in DIR.`,
		Example: `  crx sweep dbpsk-link --dir out
  crx sweep dbpsk-link --dir noisy --scales 4 --knob noise.gain=0.5,1,1.5,2 --baseline=false
  crx sweep dbpsk-link --dir both --engine native,gnuradio
  crx sweep plan.yaml --dir lab --slurm`,
		Args: arguments(1, 1),
		RunE: s.reporting(s.run),
	}
	s.specFlags.register(cmd, checkTimeout)
	s.machineFlags.register(cmd)
	s.grid.register(cmd)
	s.formats.register(cmd)
	s.slurm.register(cmd)
	registerBuffers(cmd, &s.buffers)
	flags := cmd.Flags()
	flags.StringVar(&s.dir, "dir", "", "`folder` for the results")
	flags.IntVar(&s.defaults.Repeats, "repeats", results.DefaultRepeats, "measurements of each point")
	flags.DurationVar(&s.defaults.Duration, "duration", results.DefaultDuration, "length of each timed run")
	flags.BoolVar(&s.defaults.Baseline, "baseline", true, "also measure at 64 KiB an arc")
	flags.StringVar(&s.shard, "shard", "", "measure only one share of the points, as `I/N`")
	_ = cmd.MarkFlagDirname("dir") // the flag exists
	return cmd
}

// sweeps returns the one that the flags describe, or those of a plan file.
func (s *sweeper) sweeps(name string) ([]batch.Sweep, error) {
	switch {
	case s.dir == "":
		return nil, errors.New("a sweep needs a folder for its results\n  add --dir DIR")
	case s.defaults.Repeats < 1 || s.defaults.Duration <= 0 || s.deadline < 0:
		return nil, errors.New("--repeats, --duration and --deadline must be above 0")
	case s.shard != "" && s.slurm.on:
		return nil, errors.New("--slurm makes its own shards\n  leave out --shard; --slurm-jobs sets their number")
	}
	d := s.defaults
	o, optionsErr := s.options()
	buffers, buffersErr := parseBuffers(nil, s.buffers)
	if err := cmp.Or(optionsErr, buffersErr, s.grid.parse(), s.formats.check()); err != nil {
		return nil, err
	}
	d.Grid, d.Buffers, d.Pin, d.Deadline, d.Entry, d.Set, d.Mappings = s.grid.Grid, buffers, s.pin, s.deadline, o.Entry, o.Set, o.Mappings
	if slices.Contains([]string{"yaml", "yml"}, extension(name)) {
		return batch.LoadPlan(name, d)
	}
	d.Spec = name
	return []batch.Sweep{d}, nil
}

// jobs checks every spec, so that a plan's last mistake does not wait for its first sweep.
func (s *sweeper) jobs(ctx context.Context, name string) (jobs []job, err error) {
	sweeps, err := s.sweeps(name)
	if err != nil {
		return nil, err
	}
	shard, shards, err := batch.ParseShard(s.shard)
	if err != nil {
		return nil, err
	}
	for _, one := range sweeps {
		r, err := s.checked(ctx, one.Spec, transform.Options{Entry: one.Entry, Set: one.Set, Mappings: one.Mappings})
		if err != nil {
			return nil, err
		}
		announce(r, one.Engines()...)
		jobs = append(jobs, job{runner.Sweep{
			Dir: filepath.Join(s.dir, one.Name), Values: one.Own, NoBaseline: !one.Baseline, FrontEnd: s.front, Vary: one.Vary,
			Buffers: one.Buffers, Pin: one.Pin, Repeats: one.Repeats, Duration: one.Duration, Deadline: one.Deadline, Shard: shard, Shards: shards,
		}, r})
	}
	return jobs, nil
}

func (s *sweeper) run(ctx context.Context, name string) error {
	jobs, err := s.jobs(ctx, name)
	if err != nil {
		return err
	}
	worst := holds
	if s.slurm.on {
		if worst = explain(s.slurm.run(ctx, name, s.dir, jobs)); worst == badInput {
			return worst
		}
	}
	for _, j := range jobs {
		if len(jobs) > 1 && !s.json {
			fmt.Printf("\n%s\n", j.Dir)
		}
		if !s.slurm.on {
			err = measure(ctx, j)
		}
		switch {
		case ctx.Err() != nil:
			fmt.Fprintln(os.Stderr, "interrupted; the same command resumes the sweep")
			_ = explain(s.present(j)) // there may be nothing to show yet
			return undecided
		case err != nil && len(jobs) == 1:
			return err
		case err != nil:
			worst = worse(worst, explain(err))
		case !s.slurm.inJob:
			worst = worse(worst, explain(s.present(j)))
		}
	}
	return worst.orNil()
}

func measure(ctx context.Context, j job) error {
	bar, measured := newProgress("sweeping "+j.radio.Spec.Name), false
	j.Progress = func(done, total time.Duration) { bar.update(done, total); measured = true }
	err := j.Run(ctx, j.radio)
	if bar.finish(); err == nil && !measured {
		printNotes([]string{j.Dir + " already holds all that was asked for; nothing was measured again"})
	}
	return err
}

func (s *sweeper) present(j job) error {
	report, err := reports.Load(j.Dir)
	if errors.Is(err, results.ErrEmpty) && j.Shards > 0 {
		return nil // there are more shards than points
	} else if err != nil {
		return err
	} else if err := show(report, j.Dir, s.formats, s.json); err != nil {
		return err
	} else if n := report.Failures(); n > 0 {
		return verdict{fmt.Errorf("%s failed; the same command tries again", units.Count(int64(n), "point"))}
	}
	return nil
}
