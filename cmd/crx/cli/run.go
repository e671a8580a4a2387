package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner"
)

// defaultDuration ends a run that has no input to end it.
const defaultDuration = 2 * time.Second

type launcher struct {
	specFlags
	machineFlags
	in, out  string
	knobs    knobFlags
	settings results.Settings
	buffers  []string
	duration time.Duration
	unpaced  bool
	config   string
	stored   *results.Config
	saving   saveFlags
	given    func(flag string) bool
}

func runCommand() *cobra.Command {
	l := &launcher{}
	cmd := &cobra.Command{
		Use:   "run SPEC",
		Short: "Run a radio and read its meters",
		Long: `Run checks a radio, runs it at its real rate, and prints its meters. It ends with
its input, or after --duration, once every item in flight has come out. Ctrl-C
stops it with the meters so far. A file named - is a pipe.`,
		Example: `  crx run dbpsk-link --in photo.jpg --out copy.jpg --unpaced
  crx run dbpsk-tx --in photo.jpg --rf-out air.cf32 --unpaced
  crx run dbpsk-rx --scale 4 --duration 5s --json
  crx run dbpsk-rx --rf-in soapy:driver=rtlsdr --rate 1.28M --out heard.bin
  crx run --config radio.json`,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if l.config != "" && len(args) < 2 {
				args, err = l.recall(args)
			}
			if err = cmp.Or(err, arguments(1, 1)(cmd, args)); err != nil {
				return err
			}
			return l.reporting(l.run)(cmd, args)
		},
	}
	l.specFlags.register(cmd, checkTimeout)
	l.machineFlags.register(cmd)
	l.saving.register(cmd)
	flags := cmd.Flags()
	l.given = flags.Changed
	l.knobs.register(cmd, false)
	flags.DurationVar(&l.duration, "duration", 0, "stop the sources after this long; 0 for never (default: 2s without an input)")
	registerBuffers(cmd, &l.buffers)
	flags.StringVar(&l.config, "config", "", "recreate the configuration saved in a `file`; other flags override it")
	flags.BoolVar(&l.unpaced, "unpaced", false, "run as fast as possible: measures throughput, not latency")
	flags.StringVar(&l.in, "in", "", "`file` that holds the payload to send: bytes, .wav, .pcap, or tun:NAME")
	flags.StringVar(&l.out, "out", "", "`file` for the payload received")
	return cmd
}

func (l *launcher) check(name string) error {
	switch {
	case l.duration < 0 || l.deadline < 0:
		return errors.New("--duration and --deadline cannot be negative")
	case !l.given("duration") && l.in == "" && l.front.RFIn == "":
		l.duration = defaultDuration
	}
	if err := l.knobs.apply(&l.settings); err != nil {
		return err
	}
	l.settings.Pin = l.pin
	var err error
	l.settings.Buffers, err = parseBuffers(l.settings.Buffers, l.buffers)
	return cmp.Or(err, l.saving.check(), l.runOptions().Check(name))
}

func (l *launcher) runOptions() runner.Options {
	return runner.Options{
		Payload: runner.Payload{In: l.in, Out: l.out}, FrontEnd: l.front, Duration: l.duration, Unpaced: l.unpaced, Deadline: l.deadline,
	}
}

func (l *launcher) run(ctx context.Context, name string) error {
	if err := l.check(name); err != nil {
		return err
	}
	r, err := l.radio(ctx, name)
	if err != nil {
		return err
	}
	if err := l.checkStoredEngine(r.Spec); err != nil {
		return err
	}
	r, plan, err := planFor(ctx, r, l.settings, l.runOptions(), l.settings.Cores)
	if err != nil {
		return err
	}
	result, err := plan.Run(ctx, l.runOptions())
	if err != nil {
		if result != nil {
			printWarnings(result.Warnings)
		}
		return err
	}
	if !l.unpaced && !result.Paced {
		printNotes([]string{"nothing in this radio keeps time, so it has no latency; a throttle, rf.in or rf.out sets its rate"})
	}
	out := newReading(r, plan.Knobs(), &result.Meters)
	out.Paced, out.Simulated, out.Interrupted = result.Paced, result.Simulated, ctx.Err() != nil
	out.FrontEnds = result.FrontEnds
	out.Warnings = slices.Concat(drift(l.stored, r), result.Warnings)
	if err := l.print(out); err != nil {
		return err
	}
	return l.saving.write(l.specFlags, l.machineFlags, r, out)
}

func (l *launcher) print(r reading) error {
	printWarnings(r.Warnings)
	var w io.Writer = os.Stdout
	if l.out == pipe || l.front.RFOut == pipe {
		w = os.Stderr // standard output carries the stream
	}
	if l.json {
		return printJSON(w, r)
	}
	_, err := io.WriteString(w, r.text())
	return err
}
