// Package cli is crx's command line. A program that registers blocks of its own, and then calls
// Main, is crx with those blocks.
package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"sync"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/memory"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/internal/version"
)

// gcPercent is well above Go's usual 100, because searches keep nearly all that they allocate.
const gcPercent = 300

// Main runs the command in os.Args, and returns its exit status.
func Main() int {
	debug.SetGCPercent(gcPercent)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second interrupt ends the program at once

	err := newRoot().ExecuteContext(withinMemory(ctx))
	return int(explain(err))
}

// withinMemory ends the context, and failing that the program, before memory runs out.
func withinMemory(ctx context.Context) context.Context {
	ctx, cancel := context.WithCancel(ctx)
	room := memory.Room()
	stop := sync.OnceFunc(func() {
		fmt.Fprintf(os.Stderr, "stopping: this needs more than the %s of memory that crx can have\n"+
			"  raise its limit, or try a smaller instance\n", units.Bytes(float64(room)))
		cancel()
	})
	exit := func() {
		stop()
		os.Exit(int(undecided))
	}
	memory.Guard(room, stop, exit)
	return ctx
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "crx",
		Short: "Check, run and explore software radios",
		Long: `crx takes a radio written as communicating processes, proves it free of deadlock,
sizes its buffers from its dataflow graph, runs it, and plots what its knobs do.

Exit status: 0 all holds; 1 a verdict failed; 2 bad input or usage; 3 undecided.`,
		Example: `  crx list
  crx check dbpsk-tx --matrix
  crx sweep dbpsk-link --dir out`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(explainFlag)
	root.AddCommand(
		newListCommand(),
		newNewCommand(),
		newCheckCommand(),
		newBuffersCommand(),
		newRunCommand(),
		newSweepCommand(),
		newTuneCommand(),
		newReportCommand(),
		newCompareCommand(),
		newExportCommand(),
		newDevicesCommand(),
		newServeCommand(),
	)
	addCobraCommands(root)
	return root
}

// addCobraCommands adds help and completion now, rather than leaving that to cobra, so that
// they can be given examples.
func addCobraCommands(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = "  crx help sweep"
		case "completion":
			cmd.Example = "  source <(crx completion bash)"
			for _, shell := range cmd.Commands() {
				shell.Example = fmt.Sprintf("  crx completion %[1]s > crx.%[1]s", shell.Name())
			}
		}
	}
}
