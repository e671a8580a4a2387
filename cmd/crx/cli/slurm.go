package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/crx-radio/crx/cmd/crx/internal/batch"
	"github.com/crx-radio/crx/internal/units"
)

// mostJobs bounds the default size of a job array.
const mostJobs = 16

type slurmFlags struct {
	on, inJob bool
	jobs      int
	options   []string
	all       *pflag.FlagSet
}

func (f *slurmFlags) register(cmd *cobra.Command) {
	f.all = cmd.Flags()
	f.all.BoolVar(&f.on, "slurm", false, "run as a Slurm job array on exclusive nodes, wait, and merge")
	f.all.IntVar(&f.jobs, "slurm-jobs", 0, fmt.Sprintf("tasks in that array (default: one a point, up to %d)", mostJobs))
	f.all.StringArrayVar(&f.options, "slurm-option", nil, "pass an `option` to sbatch, such as --partition=lab; may be repeated")
	f.all.BoolVar(&f.inJob, "slurm-task", false, "leave the report to the command that waits for the array")
	_ = f.all.MarkHidden("slurm-task") // the flag exists
}

// run measures on the cluster whatever the jobs' folders lack.
func (f *slurmFlags) run(ctx context.Context, name, dir string, jobs []job) error {
	gather := func() (points, missing int, err error) {
		for _, j := range jobs {
			n, lacking, err := j.Gather(context.WithoutCancel(ctx), j.radio)
			if err != nil {
				return 0, 0, err
			}
			points, missing = max(points, n), missing+lacking
		}
		return points, missing, nil
	}
	points, missing, err := gather()
	if f.jobs < 0 {
		return errors.New("--slurm-jobs must be at least 1")
	} else if err != nil || missing == 0 {
		return err
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	array := batch.Array{
		Command: slices.Concat([]string{program, "sweep", "--slurm-task"}, f.forwarded()), Spec: name,
		Tasks: min(cmp.Or(f.jobs, mostJobs), points), Dir: dir, Options: f.options,
	}
	submitting := array.Run(ctx, func(id string) {
		fmt.Fprintf(os.Stderr, "waiting for Slurm job %s, of %s\n", id, units.Count(int64(array.Tasks), "task"))
	})
	if _, missing, err = gather(); err != nil || submitting != nil || missing == 0 {
		return cmp.Or(submitting, err)
	}
	return verdict{fmt.Errorf("%s did not succeed\n  see the slurm-*.log files in %s; the same command resumes the sweep", units.Count(int64(missing), "measurement"), dir)}
}

// forwarded spells out the flags that each task needs.
func (f *slurmFlags) forwarded() (args []string) {
	f.all.Visit(func(flag *pflag.Flag) {
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for i := 0; i < len(values) && !strings.HasPrefix(flag.Name, "slurm"); i++ {
			args = append(args, "--"+flag.Name+"="+values[i])
		}
	})
	return args
}
