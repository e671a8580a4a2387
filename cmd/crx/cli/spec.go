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
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/transform"
)

// specFlags are those of every command that loads a spec.
type specFlags struct {
	entry     string
	set       []string
	mappings  []string
	maxStates int
	timeout   time.Duration
	json      bool
}

const checkTimeout = 5 * time.Minute

func (f *specFlags) register(cmd *cobra.Command, timeout time.Duration) {
	flags := cmd.Flags()
	flags.StringVar(&f.entry, "entry", "", "the `process` to take (default: the last)")
	flags.StringArrayVar(&f.set, "set", nil, "give a knob of the spec a value, as `NAME=VALUE`; may be repeated")
	flags.StringArrayVar(&f.mappings, "mapping", nil, "extend the domain-mapping table with a YAML `file`")
	flags.IntVar(&f.maxStates, "max-states", csp.DefaultMaxStates, "most states that the deadlock search may hold")
	flags.DurationVar(&f.timeout, "timeout", timeout, "time limit for analysing a spec; 0 for none")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	cmd.ValidArgsFunction = completeRadios
}

func completeRadios(_ *cobra.Command, _ []string, prefix string) (names []string, _ cobra.ShellCompDirective) {
	for _, b := range radios.Builtins() {
		if strings.HasPrefix(b.Name, prefix) {
			names = append(names, b.Name+"\t"+b.Summary)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

func (f *specFlags) options() (transform.Options, error) {
	o := transform.Options{Entry: f.entry, Mappings: f.mappings, Set: map[string]string{}}
	if f.maxStates < 1 || f.timeout < 0 {
		return o, fmt.Errorf("--max-states must be at least 1, and --timeout cannot be negative")
	}
	for _, pair := range f.set {
		name, value, ok := strings.Cut(pair, "=")
		if !ok {
			return o, fmt.Errorf("--set %s has no value\n  write --set NAME=VALUE", pair)
		}
		o.Set[strings.TrimSpace(name)] = strings.TrimSpace(value)
	}
	return o, nil
}

func (f *specFlags) load(name string) (*transform.Spec, error) {
	o, err := f.options()
	if err != nil {
		return nil, err
	}
	return transform.Load(name, f.withLimits(name, o))
}

func (f *specFlags) limited(ctx context.Context) (context.Context, context.CancelFunc) {
	if f.timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, f.timeout)
}

func (f *specFlags) search(ctx context.Context, n *csp.Network, o csp.Options) (*csp.Verdict, error) {
	if o.MaxStates == 0 || o.MaxStates > f.maxStates {
		o.MaxStates = f.maxStates
	}
	o.Progress = searchProgress(n.Name)
	return csp.Check(ctx, n, o)
}

// radio loads a spec that is to be run, and holds it to every check.
func (f *specFlags) radio(ctx context.Context, name string) (*transform.Radio, error) {
	o, err := f.options()
	if err != nil {
		return nil, err
	}
	return f.checked(ctx, name, o)
}

func (f *specFlags) checked(ctx context.Context, name string, o transform.Options) (*transform.Radio, error) {
	spec, err := transform.Load(name, f.withLimits(name, o))
	if err != nil {
		return nil, err
	}
	r, err := check(ctx, spec)
	if err != nil {
		return nil, err
	}
	return r, nil
}

// withLimits adds the bounds of the deadlock search. A search that reaches them is noted,
// and does not stop a radio from being run.
func (f *specFlags) withLimits(name string, o transform.Options) transform.Options {
	o.MaxStates = f.maxStates
	o.Timeout = f.timeout
	o.Progress = searchProgress(name)
	o.AllowUndecided = true
	return o
}

func searchProgress(name string) func(states int) {
	return func(states int) {
		fmt.Fprintf(os.Stderr, "searching %s: %s\n", name, units.Count(int64(states), "state"))
	}
}

// check is Spec.Checked, with its notes printed and its findings as verdicts.
func check(ctx context.Context, spec *transform.Spec) (*transform.Radio, error) {
	r, err := spec.Checked(ctx)
	if refusal, ok := errors.AsType[*transform.VerdictError](err); ok {
		text := fmt.Errorf("%s: %s", spec.Name, strings.TrimSpace(verdictText(refusal.Verdict)))
		if refusal.Verdict.Outcome == csp.Undecided {
			return nil, shortfall{text}
		}
		return nil, verdict{text}
	}
	if r == nil {
		return nil, err
	}
	printNotes(r.Notes)
	if err != nil {
		return r, verdict{err}
	}
	return r, nil
}

// reporting makes a command print an object under --json even when it fails.
func (f *specFlags) reporting(run func(ctx context.Context, spec string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		err := run(cmd.Context(), args[0])
		if _, printed := err.(status); f.json && err != nil && !printed { //nolint:errorlint // statuses are never wrapped
			_ = printJSON(os.Stdout, failure{args[0], err.Error()}) // the error itself still goes to standard error
		}
		return err
	}
}
