package batch

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/source"
)

// ParseShard reads I/N. I may count from 0 or from 1: shard 0 is shard N.
func ParseShard(text string) (shard, of int, err error) {
	if text == "" {
		return 0, 0, nil
	}
	i, n, _ := strings.Cut(text, "/")
	shard, first := strconv.Atoi(i)
	of, second := positive(n)
	if first != nil || second != nil || shard < 0 || shard > of {
		return 0, 0, fmt.Errorf("--shard %s is no share of a sweep\n  write I/N with I from 1 to N, such as 2/4", text)
	}
	return shard, of, nil
}

// An Array is a sweep as Slurm tasks, a shard each.
type Array struct {
	// Command gains --shard, and then Spec.
	Command []string
	Spec    string
	Tasks   int
	// Dir receives the tasks' logs, and Options go to sbatch.
	Dir     string
	Options []string
}

func quoted(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

func (a Array) script() string {
	script := "#!/bin/sh\nexec"
	for _, word := range a.Command {
		script += " " + quoted(word)
	}
	// The log is opened here, as sbatch gives % and \ in a path meanings of its own.
	return fmt.Sprintf("%s --shard \"$SLURM_ARRAY_TASK_ID/%d\" -- %s >%s\"$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID.log\" 2>&1\n",
		script, a.Tasks, quoted(a.Spec), quoted(filepath.Join(a.Dir, "slurm-")))
}

// Run submits the array and waits for it, or cancels it when ctx ends. A task that
// fails is no error here: it shows in the results.
func (a Array) Run(ctx context.Context, submitted func(id string)) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("--slurm needs sbatch, which is not on the path\n  run on a cluster's login node (Debian's slurm-client), or split the sweep with --shard")
	} else if err := os.MkdirAll(a.Dir, 0o777); err != nil {
		return source.Explain(a.Dir, err)
	}
	args := []string{"--parsable", "--wait", "--exclusive", "--nodes=1", "--job-name=crx", "--output=" + os.DevNull, fmt.Sprint("--array=1-", a.Tasks)}
	var complaint strings.Builder
	cmd := exec.CommandContext(ctx, "sbatch", append(args, a.Options...)...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(a.script()), &complaint
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return fmt.Errorf("starting sbatch: %w", err)
	}
	line, _ := bufio.NewReader(out).ReadString('\n')
	id, _, _ := strings.Cut(strings.TrimSpace(line), ";") // a cluster's name may follow
	if id != "" {
		submitted(id)
	}
	_, _ = io.Copy(io.Discard, out)
	switch err = cmd.Wait(); {
	case ctx.Err() != nil && id != "":
		if said, err := exec.Command("scancel", id).CombinedOutput(); err != nil {
			return fmt.Errorf("job %s could not be cancelled: %w %s", id, err, said)
		}
	case ctx.Err() == nil && id == "" && err != nil:
		return fmt.Errorf("the array was refused\n  %s", strings.TrimSpace(complaint.String()))
	}
	return ctx.Err()
}
