// Package cli is crx's command line. A program that registers blocks of its own, and then calls
// Main, is crx with those blocks.
package cli

import (
	"context"
	"errors"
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

// A status is an exit status whose cause has already been printed.
type status int

const (
	holds     status = 0
	failed    status = 1 // a verdict
	badInput  status = 2
	undecided status = 3
)

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// orNil is for returning a status from a command.
func (s status) orNil() error {
	if s == holds {
		return nil
	}
	return s
}

// worse orders statuses: bad input, then a failed verdict, then none reached.
func worse(a, b status) status {
	rank := map[status]int{undecided: 1, failed: 2, badInput: 3}
	if rank[b] > rank[a] {
		return b
	}
	return a
}

// explain prints an error that has not been printed, and returns its status.
func explain(err error) status {
	if s, ok := errors.AsType[status](err); ok || err == nil {
		return s
	}
	fmt.Fprintln(os.Stderr, err)
	if _, ok := errors.AsType[verdict](err); ok {
		return failed
	} else if _, ok := errors.AsType[shortfall](err); ok || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return undecided
	}
	return badInput
}

// A verdict is an error that is a finding about the radio, not about the input.
type verdict struct{ error }

// Main runs the command in os.Args, and returns its exit status.
func Main() int {
	debug.SetGCPercent(300) // searches keep nearly all that they allocate
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second interrupt ends the program at once
	return int(explain(newRoot().ExecuteContext(withinMemory(ctx))))
}

// withinMemory ends the context, and failing that the program, before memory runs out.
func withinMemory(ctx context.Context) context.Context {
	ctx, cancel := context.WithCancel(ctx)
	room := memory.Room()
	near := sync.OnceFunc(func() {
		fmt.Fprintf(os.Stderr, "stopping: this needs more than the %s of memory that crx can have\n  raise its limit, or try a smaller instance\n", units.Bytes(float64(room)))
		cancel()
	})
	memory.Guard(room, near, func() {
		near()
		os.Exit(int(undecided))
	})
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
		Version: version.String(), SilenceErrors: true, SilenceUsage: true,
	}
	root.SetFlagErrorFunc(explainFlag)
	root.AddCommand(listCommand(), newCommand(), checkCommand(), buffersCommand(), runCommand(), sweepCommand(),
		tuneCommand(), reportCommand(), compareCommand(), exportCommand(), devicesCommand(), serveCommand())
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
	return root
}
