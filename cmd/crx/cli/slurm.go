package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/crx-radio/crx/cmd/crx/internal/batch"
	"github.com/crx-radio/crx/internal/units"
)

// mostTasks bounds the default size of a job array. Each task takes a whole node, and others share the cluster.
const mostTasks = 16

// slurmFlags have a sweep measured on a cluster.
type slurmFlags struct {
	enabled bool
	tasks   int
	options []string
	// isTask says that this process is one of an array's tasks.
	isTask bool
	// all holds every flag of the command, to be passed on to the tasks.
	all *pflag.FlagSet
}

func (f *slurmFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.enabled, "slurm", false, "run as a Slurm job array on exclusive nodes, wait, and merge")
	flags.IntVar(&f.tasks, "slurm-jobs", 0,
		fmt.Sprintf("tasks in that array (default: one a point, up to %d)", mostTasks))
	flags.StringArrayVar(&f.options, "slurm-option", nil,
		"pass an `option` to sbatch, such as --partition=lab; may be repeated")
	flags.BoolVar(&f.isTask, "slurm-task", false, "leave the report to the command that waits for the array")
	_ = flags.MarkHidden("slurm-task") // the flag exists
	f.all = flags
}

// measure takes, on the cluster, the measurements that the jobs' folders lack.
func (f *slurmFlags) measure(ctx context.Context, name, dir string, jobs []job) error {
	if f.tasks < 0 {
		return errors.New("--slurm-jobs must be at least 1")
	}
	mostPoints, missing, err := gather(ctx, jobs)
	if err != nil || missing == 0 {
		return err
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	array := batch.Array{
		Command: append([]string{program, "sweep", "--slurm-task"}, taskFlags(f.all)...),
		Spec:    name,
		Tasks:   min(cmp.Or(f.tasks, mostTasks), mostPoints),
		Dir:     dir,
		Options: f.options,
	}
	arrayErr := array.Run(ctx, func(id string) {
		fmt.Fprintf(os.Stderr, "waiting for Slurm job %s, of %s\n", id, units.Count(int64(array.Tasks), "task"))
	})

	// What the tasks measured is kept, however the array ended.
	_, missing, err = gather(ctx, jobs)
	if arrayErr != nil {
		return arrayErr
	}
	if err != nil || missing == 0 {
		return err
	}
	const format = "%s did not succeed\n  see the slurm-*.log files in %s; the same command resumes the sweep"
	return verdictError{error: fmt.Errorf(format, units.Count(int64(missing), "measurement"), dir)}
}

// gather merges what tasks have left in the jobs' folders, even after an interrupt. It counts
// the points of the largest job, and the measurements of all that have yet to succeed.
func gather(ctx context.Context, jobs []job) (mostPoints, missing int, err error) {
	ctx = context.WithoutCancel(ctx)
	for _, j := range jobs {
		points, lacking, err := j.Gather(ctx, j.radio)
		if err != nil {
			return 0, 0, err
		}
		mostPoints = max(mostPoints, points)
		missing += lacking
	}
	return mostPoints, missing, nil
}

// taskFlags spells out every flag that was given, but for those about Slurm itself.
func taskFlags(flags *pflag.FlagSet) []string {
	var args []string
	flags.Visit(func(f *pflag.Flag) {
		if strings.HasPrefix(f.Name, "slurm") {
			return
		}
		values := []string{f.Value.String()}
		if list, ok := f.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			args = append(args, "--"+f.Name+"="+value)
		}
	})
	return args
}
