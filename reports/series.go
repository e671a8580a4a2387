package reports

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
)

// A series is the points that differ only in one knob.
type series struct {
	label  string
	points []*results.Point
}

const scaleKnob = "scale"

// setting spells one knob of a configuration.
func setting(k results.Settings, knob string) string {
	own, isOwn := results.FindKnob(knob)
	switch {
	case knob == scaleKnob && k.Scale == 0:
		return "baseline"
	case isOwn:
		return source.Printable(own.Get(k))
	case knob == "machine":
		return source.Printable(k.Machine)
	}
	return source.Printable(k.Spec[strings.TrimPrefix(knob, results.SpecPrefix)])
}

// varied returns the knobs other than scale that take more than one value.
func varied(points []*results.Point) (knobs []string) {
	names := map[string]bool{}
	for _, p := range points {
		for name := range p.Knobs.Spec {
			names[results.StoredName(name)] = true
		}
	}
	candidates := []string{"machine"}
	for _, own := range slices.Backward(results.AllKnobs) {
		if own.Name != scaleKnob {
			candidates = append(candidates, own.Name)
		}
	}
	for _, knob := range append(candidates, slices.Sorted(maps.Keys(names))...) {
		if slices.ContainsFunc(points, func(p *results.Point) bool { return setting(p.Knobs, knob) != setting(points[0].Knobs, knob) }) {
			knobs = append(knobs, knob)
		}
	}
	return knobs
}

func label(k results.Settings, knobs []string) string {
	var parts []string
	for _, knob := range knobs {
		if value := setting(k, knob); value == "baseline" || knob == results.BackEndKnob.Name {
			parts = append(parts, value)
		} else {
			parts = append(parts, fmt.Sprintf("%s %s", source.Printable(knob), value))
		}
	}
	return strings.Join(parts, ", ")
}

// compareBy orders configurations by knobs, numerically where they are numbers.
func compareBy(knobs []string) func(a, b *results.Point) int {
	return func(a, b *results.Point) int {
		for _, knob := range knobs {
			x, y := setting(a.Knobs, knob), setting(b.Knobs, knob)
			order := cmp.Compare(x, y)
			if m, ok := units.Parse(x); ok {
				if n, ok := units.Parse(y); ok {
					order = cmp.Compare(m, n)
				}
			}
			if order != 0 {
				return order
			}
		}
		return 0
	}
}

// group makes a series for each combination of the given knobs.
func group(points []*results.Point, knobs []string) (all []series) {
	points = slices.Clone(points)
	slices.SortStableFunc(points, compareBy(knobs))
	for _, p := range points {
		if name := label(p.Knobs, knobs); len(all) == 0 || all[len(all)-1].label != name {
			all = append(all, series{label: name})
		}
		all[len(all)-1].points = append(all[len(all)-1].points, p)
	}
	return all
}
