package cli

import (
	"fmt"
	"maps"
	"strings"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// goalFlags are limits on meters.
type goalFlags struct {
	shorthands map[string]float64 // by the meter's key
	pairs      []string           // each METER=LIMIT
}

func (f *goalFlags) register(cmd *cobra.Command) {
	f.shorthands = map[string]float64{}
	for _, shorthand := range results.Shorthands {
		cmd.Flags().Func(shorthand.Flag, shorthand.Help, func(text string) error {
			limit, ok := shorthand.Parse(text)
			f.shorthands[shorthand.Meter.Key] = limit
			return unless(ok, shorthand.Example)
		})
	}
	cmd.Flags().StringArrayVar(&f.pairs, "goal", nil,
		"goal for any meter, as `METER=LIMIT`: at most that, or at least where more is better; may be repeated")
}

// limits returns the goals by the keys of their meters. The tuner reports a key that it does not know.
func (f *goalFlags) limits(r *transform.Radio) (map[string]float64, error) {
	limits := maps.Clone(f.shorthands)
	for _, pair := range f.pairs {
		key, text, _ := strings.Cut(pair, "=")
		key = strings.TrimSpace(key)
		limit, ok := results.Meter{Unit: unitOf(r, key)}.Parse(strings.TrimSpace(text))
		if !ok {
			return nil, fmt.Errorf("--goal %s has no limit\n  write --goal METER=LIMIT, as in --goal cpu_use=50%%", pair)
		}
		limits[key] = limit
	}
	return limits, nil
}

// unitOf returns the unit of one of crx's meters, or of one that a radio's block publishes.
func unitOf(r *transform.Radio, key string) string {
	if meter, found := results.FindMeter(results.AllMeters, key); found {
		return meter.Unit
	}
	if r.Flow == nil {
		return ""
	}
	for _, meter := range r.Flow.Meters() {
		if meter.Key == key {
			return meter.Unit
		}
	}
	return ""
}

// goalFlag spells the flag that gives an outcome's goal.
func goalFlag(o runner.Outcome) string {
	if o.Goal == o.Meter {
		return "--goal " + o.Meter
	}
	return "--" + o.Goal
}
