package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner"
)

type tuner struct {
	specFlags
	machineFlags
	grid   gridFlags
	saving saveFlags
	runner.Tuner
	goals goalFlags
}

// A tuning is what tune prints.
type tuning struct {
	reading
	Met     bool             `json:"met"`
	Goals   []runner.Outcome `json:"goals"`
	Binding string           `json:"binding"`
	Tried   int              `json:"tried"`
	Grid    int              `json:"grid"`
}

func tuneCommand() *cobra.Command {
	t := &tuner{}
	cmd := &cobra.Command{
		Use:   "tune SPEC",
		Short: "Find buffer sizes, cores and parameters that meet goals",
		Long: `Tune rules out what prediction can, searches the rest, and confirms its choice by
measuring it again. If no configuration meets the goals it exits 1, with the
nearest one and the goal that binds.`,
		Example: `  crx tune dbpsk-tx --max-latency 25ms --max-memory 1MiB --save tx.json
  crx tune dbpsk-link --min-throughput 100M --max-loss 1%
  crx tune dbpsk-link --goal bit_error_rate=1e-5 --knob noise.gain=0.5,1,2`,
		Args: arguments(1, 1),
		RunE: t.reporting(t.run),
	}
	t.specFlags.register(cmd, checkTimeout)
	t.machineFlags.register(cmd)
	t.grid.register(cmd)
	t.saving.register(cmd)
	flags := cmd.Flags()
	t.goals.register(cmd)
	flags.DurationVar(&t.Duration, "duration", results.DefaultDuration, "length of each timed run of the search")
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(cmp.Or(map[string]string{"max-miss-probability": "max-miss", "max-packet-loss": "max-loss"}[name], name))
	})
	return cmd
}

func unless(ok bool, wanted string) error {
	if ok {
		return nil
	}
	return errors.New("write " + wanted)
}

func (t *tuner) run(ctx context.Context, name string) error {
	if t.Duration <= 0 || t.deadline < 0 {
		return errors.New("--duration and --deadline must be above 0")
	} else if err := cmp.Or(t.grid.parse(), t.saving.check()); err != nil {
		return err
	}
	r, err := t.radio(ctx, name)
	if err != nil {
		return err
	}
	t.Values, t.Vary, t.Pin, t.Deadline, t.FrontEnd = t.grid.Own, t.grid.Vary, t.pin, t.deadline, t.front
	t.Limits, err = t.goals.limits(r)
	if err != nil {
		return err
	}
	announce(r, t.grid.Engines()...)
	t.Progress = func(c *runner.Candidate) {
		fmt.Fprintln(os.Stderr, map[bool]string{false: "measured", true: "measured again"}[c.Confirmed], describeCandidate(c))
	}
	found, err := t.Run(ctx, r)
	if err != nil {
		return err
	}
	out := tuning{newReading(found.Radio, found.Knobs, found.Meters), found.Met, found.Outcomes, found.Binding, found.Tried, found.Grid}
	out.Simulated, out.Paced = found.Simulated, found.Meters.Latency != nil
	if t.json {
		err = printJSON(os.Stdout, out)
	} else {
		_, err = fmt.Print(out.text(describeCandidate(&found.Candidate)))
	}
	if err != nil || !found.Met {
		return cmp.Or[error](err, failed)
	}
	for name, value := range found.Set {
		t.set = append(t.set, name+"="+value)
	}
	return t.saving.write(t.specFlags, t.machineFlags, found.Radio, out.reading)
}

func describeCandidate(c *runner.Candidate) string {
	text := sizing(c.Knobs.Scale, c.Knobs.Cores, c.Knobs.Buffers)
	for _, name := range slices.Sorted(maps.Keys(c.Set)) {
		text += fmt.Sprintf(", %s=%s", name, c.Set[name])
	}
	return fmt.Sprintf("%s (%s)", text, units.Bytes(float64(c.Meters.MemoryBytes)))
}

func (t tuning) text(choice string) string {
	goals := table.Table{Head: []string{"goal", "limit", "measured", ""}, Left: 1, Remark: true}
	binding := ""
	for _, o := range t.Goals {
		meter, _ := results.FindMeter(results.MetersIn(&t.Meters), o.Meter)
		value := "not measured"
		if o.Goal == t.Binding {
			binding = goalFlag(o)
		}
		if o.Value != nil {
			value = meter.Format(*o.Value)
		}
		goals.Add(goalFlag(o), meter.Format(o.Limit), value, map[bool]string{true: "met", false: "NOT MET"}[o.Met])
	}
	lead := fmt.Sprintf("%s meets its goals at %s, confirmed by measuring it again.", t.Spec, choice)
	if !t.Met {
		lead = fmt.Sprintf("%s cannot meet its goals: %s binds. The nearest point is %s.", t.Spec, binding, choice)
	}
	text := fmt.Sprintf("%s\n%sRan %d of %d configurations.\n", lead, goals.Format("  "), t.Tried, t.Grid)
	if t.Buffers != nil {
		text += "The arcs hold less than an iteration; --save and --json give their sizes.\n"
	}
	text += allocated(&t.Meters)
	if t.Simulated != nil {
		text += "Simulated: " + strings.Join(t.Simulated, " and ") + ".\n"
	}
	return text
}
