package results

import (
	"cmp"
	"slices"
)

// A Point is a configuration with all its repeats.
type Point struct {
	Knobs  Settings
	Meters []*Meters
	Errors []string
}

// A Spread is a meter's readings at one point.
type Spread struct{ Least, Median, Most float64 }

// Points groups the measurements, in order of scale with the baseline last.
func (s *Set) Points() (points []*Point) {
	byKey := map[string]*Point{}
	for _, m := range s.Measurements {
		p := byKey[m.Knobs.Key()]
		if p == nil {
			p = &Point{Knobs: m.Knobs}
			byKey[m.Knobs.Key()], points = p, append(points, p)
		}
		if m.Meters != nil {
			p.Meters = append(p.Meters, m.Meters)
		} else {
			p.Errors = append(p.Errors, m.Error)
		}
	}
	slices.SortStableFunc(points, func(a, b *Point) int { return cmp.Compare(uint(a.Knobs.Scale-1), uint(b.Knobs.Scale-1)) })
	return points
}

// Values returns a meter's readings, least first.
func (p *Point) Values(meter Meter) (values []float64) {
	for _, m := range p.Meters {
		if x, ok := meter.Read(m); ok {
			values = append(values, x)
		}
	}
	slices.Sort(values)
	return values
}

// Spread reports false if the meter was never read.
func (p *Point) Spread(meter Meter) (Spread, bool) {
	v := p.Values(meter)
	if len(v) == 0 {
		return Spread{}, false
	}
	return Spread{v[0], v[(len(v)-1)/2]/2 + v[len(v)/2]/2, v[len(v)-1]}, true
}
