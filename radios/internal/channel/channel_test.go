package channel

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block/blocktest"
	"github.com/crx-radio/crx/radios/internal/signaltest"
)

func TestMultipathAddsItsPathsAndOffset(t *testing.T) {
	// At a quarter of the rate, a sample's delay turns the second path back onto the first.
	args := blocktest.Args{"frequency": "0.01", "paths": "2, 0.5i"}
	out := signaltest.Through(t, "multipath", args, signaltest.Tone(0.25, 400))
	signaltest.WantTone(t, "multipath", out, 2.5, 0.26)
}

func TestComplexNoiseHasItsMeanAndVariance(t *testing.T) {
	samples := signaltest.Through(t, "gaussian.noise", blocktest.Args{"deviation": "2", "mean": "5"}).Complexes()
	var sum complex128
	var energy float64
	for _, z := range samples {
		sum += complex128(z)
		energy += float64(dsp.Power(z - 5))
	}
	// Each bound is four standard errors.
	n := float64(len(samples))
	if mean := sum / complex(n, 0); cmplx.Abs(mean-5) > 4*2/math.Sqrt(n) {
		t.Errorf("the mean is %v", mean)
	}
	if variance := energy / n; math.Abs(variance-4) > 4*4/math.Sqrt(n) {
		t.Errorf("the variance is %v", variance)
	}
}
