package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/transform"
)

// specFlags are those of every command that loads a spec.
type specFlags struct {
	entry     string
	set       []string // each NAME=VALUE
	mappings  []string
	maxStates int
	timeout   time.Duration
	json      bool
}

// checkTimeout is the usual --timeout: long enough for a search of millions of states, and
// short enough that one with no end does not hold up a script.
const checkTimeout = 5 * time.Minute

func (f *specFlags) register(cmd *cobra.Command, timeout time.Duration) {
	flags := cmd.Flags()
	flags.StringVar(&f.entry, "entry", "", "the `process` to take (default: the last)")
	flags.StringArrayVar(&f.set, "set", nil, "give a knob of the spec a value, as `NAME=VALUE`; may be repeated")
	flags.StringArrayVar(&f.mappings, "mapping", nil, "extend the domain-mapping table with a YAML `file`")
	flags.IntVar(&f.maxStates, "max-states", csp.DefaultMaxStates, "most states that the deadlock search may hold")
	flags.DurationVar(&f.timeout, "timeout", timeout, "time limit for analysing a spec; 0 for none")
	registerJSON(cmd, &f.json)
	cmd.ValidArgsFunction = completeRadios
}

// completeRadios offers a shell the built-in radios, beside the files that it finds itself.
func completeRadios(_ *cobra.Command, _ []string, prefix string) ([]string, cobra.ShellCompDirective) {
	var names []string
	for _, builtin := range radios.Builtins() {
		if strings.HasPrefix(builtin.Name, prefix) {
			names = append(names, builtin.Name+"\t"+builtin.Summary)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

// options checks the flags, and returns those that change what a spec means.
func (f *specFlags) options() (transform.Options, error) {
	if f.maxStates < 1 || f.timeout < 0 {
		return transform.Options{}, errors.New("--max-states must be at least 1, and --timeout cannot be negative")
	}
	set := map[string]string{}
	for _, pair := range f.set {
		name, value, found := cutPair(pair)
		if !found {
			return transform.Options{}, fmt.Errorf("--set %s has no value\n  write --set NAME=VALUE", pair)
		}
		set[name] = value
	}
	return transform.Options{Entry: f.entry, Mappings: f.mappings, Set: set}, nil
}

// withTimeout returns a context that ends at --timeout.
func (f *specFlags) withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	if f.timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, f.timeout)
}

// A failure is what --json prints when a command gets no result.
type failure struct {
	Spec  string `json:"spec"`
	Error string `json:"error"`
}

// runE returns the RunE of a command whose argument is a spec. Under --json, the command then
// prints an object even when it fails.
func (f *specFlags) runE(run func(ctx context.Context, name string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		name := args[0]
		err := run(cmd.Context(), name)
		_, printed := errors.AsType[status](err)
		if f.json && err != nil && !printed {
			// If this fails too, the first error still goes to standard error.
			_ = printJSON(os.Stdout, failure{Spec: name, Error: err.Error()})
		}
		return err
	}
}
