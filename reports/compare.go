package reports

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/spelling"
)

// A guard is a meter that comparisons watch.
type guard struct {
	name      string
	meter     results.Meter
	threshold float64
	// floor is added before taking logarithms, so that changes far below it do not count.
	floor float64
}

// usualGuards returns those that the meters declare.
func usualGuards() []guard {
	var guards []guard
	for _, m := range results.AllMeters {
		if m.Guard.Name != "" {
			guards = append(guards, guard{name: m.Guard.Name, meter: m, threshold: m.Guard.Threshold, floor: m.Guard.Floor})
		}
	}
	return guards
}

// Limits say which changes count.
type Limits struct {
	// Thresholds replaces the share by which a meter may worsen. Its keys are memory,
	// latency, latency-p99, throughput, reconfiguration and loss, or "" for all.
	Thresholds map[string]float64
	// Alpha is the chance of any false finding in a whole comparison; 0 means 0.05.
	Alpha float64
}

// What a comparison finds of a meter.
const (
	unchanged = "unchanged"
	regressed = "regressed"
	improved  = "improved"
	untested  = "undecided"
	allPoints = "all points"
)

// A change is one meter at one point, or at all together.
type change struct {
	Point string            `json:"point"`
	Knobs *results.Settings `json:"knobs,omitempty"`
	Meter string            `json:"meter"`
	// Old and New are medians; over all points, the geometric mean of those.
	Old float64 `json:"old"`
	New float64 `json:"new"`
	// P is adjusted for the number of comparisons, and nil where there is no test.
	P         *float64 `json:"p"`
	Threshold float64  `json:"threshold"`
	Verdict   string   `json:"verdict"`

	guard guard
	shift float64
}

// A Comparison is two sweeps, point by point.
type Comparison struct {
	old, new *Report
	changes  []*change
	// broken lists the points that were measured before, and now fail.
	broken   []string
	warnings []string
}

// Compare finds the meters that have moved past their thresholds by more than chance.
func Compare(before, after *Report, l Limits) (*Comparison, error) {
	watched, err := l.guards()
	if err != nil {
		return nil, err
	}
	c := &Comparison{old: before, new: after, warnings: unlike(before, after)}
	matches := c.match()
	if len(matches)+len(c.broken) == 0 {
		return nil, fmt.Errorf("%s and %s have no measured point in common\n  sweep both with the same --scales, --cores and --knob", before.name, after.name)
	}
	var overall, single []*float64
	for _, g := range watched {
		for _, one := range g.changes(matches) {
			if c.changes = append(c.changes, one); one.P != nil && one.Knobs == nil {
				overall = append(overall, one.P)
			} else if one.P != nil {
				single = append(single, one.P)
			}
		}
	}
	holm(overall)
	holm(single)
	for _, one := range c.changes {
		one.judge(cmp.Or(l.Alpha, 0.05))
	}
	return c, nil
}

func (l Limits) guards() ([]guard, error) {
	watched, names := usualGuards(), []string{}
	for _, g := range watched {
		names = append(names, g.name)
	}
	for _, name := range slices.Sorted(maps.Keys(l.Thresholds)) {
		found := false
		for i, g := range watched {
			if name == "" || name == g.name || name == g.meter.Key {
				watched[i].threshold, found = l.Thresholds[name], true
			}
		}
		if !found {
			return nil, fmt.Errorf("no meter %s is compared\n  %s", name, spelling.Hint(name, names, fmt.Sprint("the meters are ", names)))
		}
	}
	return watched, nil
}

type match struct {
	label    string
	old, new *results.Point
}

func (c *Comparison) match() (matches []match) {
	knobs, later := append(varied(c.old.points), scaleKnob), map[string]*results.Point{}
	id := func(p *results.Point) string { return results.Measurement{Knobs: p.Knobs}.ID() }
	for _, p := range c.new.points {
		later[id(p)] = p
	}
	missing := 0
	for _, p := range c.old.ordered() {
		switch now := later[id(p)]; {
		case len(p.Meters) == 0:
		case now == nil:
			missing++
		case len(now.Meters) == 0:
			c.broken = append(c.broken, label(p.Knobs, knobs))
		default:
			matches = append(matches, match{label(p.Knobs, knobs), p, now})
		}
	}
	if missing > 0 {
		c.warnings = append(c.warnings, fmt.Sprintf("%s lacks %d of the points in %s", c.new.name, missing, c.old.name))
	}
	return matches
}

func (g guard) logs(p *results.Point) (logs []float64) {
	for _, x := range p.Values(g.meter) {
		if x = math.Log(max(x+g.floor, 1e-300)); g.meter.Higher {
			x = -x
		}
		logs = append(logs, x)
	}
	slices.Sort(logs)
	return logs
}

func (g guard) exact() bool { return g.meter.Exact }

// changes has one for each point, and for a timed meter, one more for them all.
func (g guard) changes(matches []match) (changes []*change) {
	all := &change{Point: allPoints, Meter: g.meter.Key, Threshold: g.threshold, guard: g}
	var pairs []pair
	for _, m := range matches {
		p := pair{g.logs(m.old), g.logs(m.new)}
		if len(p.before) == 0 || len(p.after) == 0 {
			continue
		}
		one := *all
		one.Point, one.Knobs, one.shift = m.label, &m.old.Knobs, p.shift()
		one.Old, one.New = median(m.old.Values(g.meter)), median(m.new.Values(g.meter))
		if changes = append(changes, &one); p.testable() && !g.exact() {
			one.P, pairs = new(p.welch()), append(pairs, p)
		}
	}
	if len(pairs) < 2 {
		return changes
	}
	all.Old, all.New, all.P = 1, 1, new(aligned(pairs))
	for _, one := range changes {
		if share := 1 / float64(len(pairs)); one.P != nil {
			all.Old, all.New, all.shift = all.Old*math.Pow(one.Old, share), all.New*math.Pow(one.New, share), all.shift+one.shift*share
		}
	}
	return append(changes, all)
}

func (c *change) judge(alpha float64) {
	worsened := math.Expm1(math.Abs(c.shift))
	if c.guard.meter.Higher {
		worsened = -math.Expm1(-math.Abs(c.shift))
	}
	switch {
	case worsened <= c.Threshold || c.P != nil && *c.P > alpha:
		c.Verdict = unchanged
	case c.P == nil && !c.guard.exact():
		c.Verdict = untested
	case c.shift > 0:
		c.Verdict = regressed
	default:
		c.Verdict = improved
	}
}

// Regressed reports whether any meter is worse, or any point now fails.
func (c *Comparison) Regressed() bool {
	return len(c.broken) > 0 || slices.ContainsFunc(c.changes, func(one *change) bool { return one.Verdict == regressed })
}

// Undecided reports whether a meter looks worse, with too few repeats to test it.
func (c *Comparison) Undecided() bool {
	return slices.ContainsFunc(c.changes, func(one *change) bool { return one.Verdict == untested && one.shift > 0 })
}

// Warnings say where the two sweeps are not alike.
func (c *Comparison) Warnings() []string { return c.warnings }

func unlike(a, b *Report) (warnings []string) {
	x, y := a.set.Header, b.set.Header
	if x.Machine.Kind() != y.Machine.Kind() || slices.Contains(varied(slices.Concat(a.points, b.points)), "machine") {
		warnings = append(warnings, fmt.Sprintf("%s and %s are from different machines (%s; %s), so their times may differ for that reason alone",
			a.name, b.name, x.Machine.Kind(), y.Machine.Kind()))
	} else if x.Machine.Host != y.Machine.Host {
		warnings = append(warnings, fmt.Sprintf("%s and %s are from different machines of one kind (%s; %s)", a.name, b.name, x.Machine.Host, y.Machine.Host))
	}
	if a.title() != b.title() {
		warnings = append(warnings, fmt.Sprintf("%s is of %s, and %s of %s", a.name, a.title(), b.name, b.title()))
	}
	return warnings
}
