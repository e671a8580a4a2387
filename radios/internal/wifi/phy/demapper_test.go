package phy

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/crx-radio/crx/internal/dsp"
)

// The Viterbi decoder's metrics could overflow if a soft bit exceeded dsp.MaxSoft.
func TestSoftBitsStayInRange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := rapid.SampledFrom(Modes()).Draw(t, "mode")
		point := complex(rapid.Float32().Draw(t, "I"), rapid.Float32().Draw(t, "Q"))
		weight := rapid.Float32Range(0, maxWeight).Draw(t, "weight")
		var bins spectrum
		var weights [fftSize]float32
		for i := range bins {
			bins[i] = point
			weights[i] = weight
		}
		soft := make([]int16, m.unpuncturedBits())
		demap(soft, &bins, &weights, m)
		for i, bit := range soft {
			if bit < -dsp.MaxSoft || bit > dsp.MaxSoft {
				t.Fatalf("soft bit %d is %d", i, bit)
			}
		}
	})
}
