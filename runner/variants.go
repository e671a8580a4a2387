package runner

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"runtime"
	"slices"

	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/transform"
)

// maxVariants is the most combinations of the spec's own knobs.
const maxVariants = 10_000

// A variant is a radio at one combination of values, or why there is none.
type variant struct {
	set    map[string]string
	engine string
	radio  *transform.Radio
	err    error
}

// variants crosses the values of each knob. It fails if none works on some engine.
func variants(ctx context.Context, r *transform.Radio, vary map[string][]string, engines []string) ([]variant, error) {
	all := []variant{{}}
	for _, name := range slices.Sorted(maps.Keys(vary)) {
		values := vary[name]
		if len(values) == 0 {
			return nil, fmt.Errorf("%s needs at least one value", name)
		} else if len(values)*len(all) > maxVariants {
			return nil, fmt.Errorf("the knobs pass the limit of %s\n  use fewer values", units.Count(maxVariants, "combination"))
		}
		var crossed []variant
		for _, v := range all {
			for i, value := range values {
				if slices.Index(values, value) == i {
					set := map[string]string{name: value}
					maps.Copy(set, v.set)
					crossed = append(crossed, variant{set: set})
				}
			}
		}
		all = crossed
	}
	if len(engines) == 0 {
		engines = []string{Native}
	}
	var built []variant
	for i, engine := range engines {
		if slices.Index(engines, engine) < i {
			continue
		}
		var working error
		for k, v := range all {
			if v.radio, v.err = r.With(ctx, v.set); v.err == nil {
				v.radio, v.err = OnEngine(ctx, v.radio, engine)
			}
			if v.engine = engine; k == 0 || v.err == nil {
				working = v.err
			}
			built = append(built, v)
		}
		if err := cmp.Or(ctx.Err(), working); err != nil {
			return nil, err
		}
	}
	return built, nil
}

// cores are those that a variant can be tried on. GNU Radio always has them all.
func (v variant) cores(wanted []int) []int {
	if v.engine == GNURadio {
		return []int{runtime.NumCPU()}
	}
	return sortedSet(wanted)
}

// first returns a variant that works.
func first(all []variant) variant {
	return all[slices.IndexFunc(all, func(v variant) bool { return v.err == nil })]
}
