package cli

import (
	"context"
	"fmt"
	"maps"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/cmd/crx/internal/batch"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// machineFlags are those of every command that runs a radio.
type machineFlags struct {
	pin      bool
	deadline time.Duration
	front    runner.FrontEnd
}

func (f *machineFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.pin, "pin", false, "tie each part to a core of its own (Linux)")
	cmd.Flags().DurationVar(&f.deadline, "deadline", 0, "time allowed for processing a batch (default: as long as its samples last)")
	flags := cmd.Flags()
	flags.StringVar(&f.front.RFIn, "rf-in", "", "`source` of samples: a recording, -, soapy:driver=NAME, rtl_tcp://HOST:PORT, tcp://… or tcp-listen://…")
	flags.StringVar(&f.front.RFOut, "rf-out", "", "`sink` for samples: a recording, -, soapy:driver=NAME, tcp://… or tcp-listen://…")
	flags.StringVar(&f.front.Format, "format", "", "`datatype` of samples whose name does not tell: cf32, ci16, ci8, cu8, wav, …")
	flags.StringVar(&f.front.Antenna, "antenna", "", "a device's antenna, in place of the spec's")
	flags.BoolVar(&f.front.Transmit, "transmit", false, "allow --rf-out to be a real transmitter")
	flags.Var(&parsedFlag{set: func(text string) error {
		x, ok := units.Parse(strings.TrimSuffix(text, "Hz"))
		f.front.Rate = x
		return unless(ok && x > 0, "a rate such as 280k or 2.4M")
	}}, "rate", "samples a second of the front end, in `Hz` (default: a recording's own, or the radio's)")
	flags.Var(&parsedFlag{set: func(text string) error {
		n, err := strconv.Atoi(text)
		f.front.Channel = &n
		return unless(err == nil && n >= 0, "a whole number from 0")
	}}, "channel", "`number` of a recording's or device's channel, from 0")
}

// A parsedFlag keeps its text, so that it can be passed on to a cluster's tasks.
type parsedFlag struct {
	text string
	set  func(string) error
}

func (f *parsedFlag) String() string { return f.text }
func (f *parsedFlag) Type() string   { return "value" }

func (f *parsedFlag) Set(text string) error {
	f.text = text
	return f.set(text)
}

// announce gives each engine's caution about a radio, before it is run.
func announce(r *transform.Radio, engines ...string) {
	for _, engine := range engines {
		if caution := runner.Caution(r.Spec, engine); caution != "" {
			printNotes([]string{caution})
		}
	}
}

// pipe is the name of standard input or output.
const pipe = "-"

// knobFlags give each of crx's own knobs one value.
type knobFlags struct {
	given map[string]string // by the knob's name
	// zeroIsDefault takes a value of 0 as none.
	zeroIsDefault bool
}

// register adds a flag for each knob, or only for those that a running radio can have turned.
func (f *knobFlags) register(cmd *cobra.Command, onlyLive bool) {
	f.given = map[string]string{}
	for _, knob := range results.AllKnobs {
		if onlyLive && !knob.Live {
			continue
		}
		set := func(value string) error {
			f.given[knob.Name] = value
			return nil
		}
		cmd.Flags().Var(&parsedFlag{text: knob.Default, set: set}, knob.Name, knob.Help)
	}
}

// apply sets the knobs that were given.
func (f *knobFlags) apply(s *results.Settings) error {
	for _, knob := range results.AllKnobs {
		value, given := f.given[knob.Name]
		if !given {
			continue
		}
		if f.zeroIsDefault && value == "0" {
			continue
		}
		if err := knob.Set(s, value); err != nil {
			return err
		}
	}
	return nil
}

// planFor makes a radio ready for its front end and its engine, and plans it. With no scale in
// the settings, it takes a good one for a number of cores.
func planFor(ctx context.Context, r *transform.Radio, s results.Settings, o runner.Options, cores int) (*transform.Radio, *runner.Plan, error) {
	r, err := runner.Fit(ctx, r, o.FrontEnd)
	if err != nil {
		return nil, nil, err
	}
	announce(r, s.BackEnd)
	r, err = runner.OnEngine(ctx, r, s.BackEnd)
	if err != nil {
		return nil, nil, err
	}
	if s.Scale == 0 {
		s.Scale = runner.GoodScale(r, !o.Unpaced, cores)
	}
	plan, err := runner.NewPlan(r, s.Knobs)
	return r, plan, err
}

func registerBuffers(cmd *cobra.Command, pairs *[]string) {
	cmd.Flags().StringArrayVar(pairs, "buffer", nil, "give one arc a size of its own, as `ARC=ITEMS`; may be repeated")
}

// parseBuffers adds sizes to those already given.
func parseBuffers(given map[string]int, pairs []string) (map[string]int, error) {
	if len(pairs) == 0 {
		return given, nil
	}
	sizes := map[string]int{}
	maps.Copy(sizes, given)
	for _, pair := range pairs {
		arc, value, _ := strings.Cut(pair, "=")
		n, err := strconv.Atoi(strings.TrimSpace(value))
		if err != nil {
			return nil, fmt.Errorf("--buffer %s has no whole number of items\n  write --buffer ARC=ITEMS; `crx check` lists the arcs", pair)
		}
		sizes[strings.TrimSpace(arc)] = n
	}
	return sizes, nil
}

// gridFlags say which values of the knobs to try.
type gridFlags struct {
	batch.Grid
	lists map[string]*[]string // by the name of one of crx's own knobs
	pairs []string             // each NAME=A,B,C
}

func (f *gridFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.lists = map[string]*[]string{}
	for _, knob := range results.AllKnobs {
		f.lists[knob.Name] = flags.StringSlice(knob.ListName, nil, knob.ListHelp)
	}
	flags.StringArrayVar(&f.pairs, "knob", nil, "try several values of a knob, as `NAME=A,B,C`; may be repeated")
}

func (f *gridFlags) parse() error {
	for _, knob := range results.AllKnobs {
		values := *f.lists[knob.Name]
		if len(values) == 0 {
			continue
		}
		if err := f.Add(knob.Name, values); err != nil {
			return fmt.Errorf("--%s: %w", knob.ListName, err)
		}
	}
	for _, pair := range f.pairs {
		name, list, _ := strings.Cut(pair, "=")
		if err := f.Add(strings.TrimSpace(name), splitValues(list)); err != nil {
			return fmt.Errorf("--knob %s: %w\n  write --knob NAME=A,B,C", pair, err)
		}
	}
	return nil
}

// splitValues splits at the commas that are outside brackets and quotes.
func splitValues(list string) (values []string) {
	depth, quoted, start := 0, false, 0
	for i, c := range list + "," {
		switch {
		case c == '"':
			quoted = !quoted
		case i == len(list) || c == ',' && depth == 0 && !quoted:
			if value := strings.TrimSpace(list[start:i]); value != "" {
				values = append(values, value)
			}
			start = i + 1
		case strings.ContainsRune("[({", c):
			depth++
		case strings.ContainsRune("])}", c):
			depth--
		}
	}
	return values
}
