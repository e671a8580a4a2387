package runner

import (
	"context"
	"testing"
	"time"

	"github.com/crx-radio/crx/internal/results"
)

// clocklessRadio has nothing that keeps time, so its sweeps take no paced runs and are quick.
var clocklessRadio = par("REAL32", "gaussian.noise (1, a!)", "gain (2, a?, b!)", "discard (b?)")

func TestSweepInterleavesItsRepeats(t *testing.T) {
	sweep := Sweep{Dir: t.TempDir(), Scales: []int{1, 8, 64}, Repeats: 3, Duration: time.Millisecond}
	points := len(sweep.Scales) + 1 // with the baseline
	if err := sweep.Run(context.Background(), load(t, clocklessRadio)); err != nil {
		t.Fatal(err)
	}
	set, err := results.Load(sweep.Dir)
	if err != nil {
		t.Fatal(err)
	}

	distinct := map[string]bool{}
	for i, m := range set.Measurements {
		if m.Repeat != i/points {
			t.Errorf("measurement %d is repeat %d of %s", i, m.Repeat, m.Knobs.Key())
		}
		distinct[m.ID()] = true
	}
	if len(distinct) != points*sweep.Repeats {
		t.Errorf("measured %v", distinct)
	}

	sweep.Repeats++
	err = sweep.Run(context.Background(), load(t, clocklessRadio))
	checkErrorSays(t, err, "holds a different sweep")
}
