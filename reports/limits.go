package reports

import (
	"fmt"
	"maps"
	"slices"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/spelling"
)

// Limits say which changes count.
type Limits struct {
	// Thresholds replaces the share by which a meter may worsen. Its keys are memory,
	// latency, latency-p99, throughput, reconfiguration and loss, or "" for all.
	Thresholds map[string]float64
	// Alpha is the chance of any false finding in a whole comparison; 0 means 0.05.
	Alpha float64
}

// defaultAlpha is the customary level of significance.
const defaultAlpha = 0.05

// guardedMeters returns the meters that comparisons watch, with the limits' thresholds in place
// of those that they declare.
func (l Limits) guardedMeters() ([]results.Meter, error) {
	meters := filter(results.AllMeters, func(m results.Meter) bool { return m.Guard.Name != "" })
	// The name for all meters sorts first, so a meter's own threshold wins over it.
	for _, name := range slices.Sorted(maps.Keys(l.Thresholds)) {
		found := false
		for i, meter := range meters {
			if name == "" || name == meter.Guard.Name || name == meter.Key {
				meters[i].Guard.Threshold = l.Thresholds[name]
				found = true
			}
		}
		if !found {
			return nil, notComparedError(name, meters)
		}
	}
	return meters, nil
}

func notComparedError(name string, guarded []results.Meter) error {
	var names []string
	for _, meter := range guarded {
		names = append(names, meter.Guard.Name)
	}
	hint := spelling.Hint(name, names, fmt.Sprint("the meters are ", names))
	return fmt.Errorf("no meter %s is compared\n  %s", name, hint)
}
