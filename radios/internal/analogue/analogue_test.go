package analogue

import (
	"math"
	"testing"

	"github.com/crx-radio/crx/radios/block/blocktest"
	"github.com/crx-radio/crx/radios/internal/signaltest"
)

func TestOscillatorHasItsFrequency(t *testing.T) {
	out := signaltest.Through(t, "oscillator", blocktest.Args{"frequency": "-0.125"})
	signaltest.WantTone(t, "oscillator", out, 1, -0.125)
}

func TestSquelchOpensAtItsLevel(t *testing.T) {
	for level, amplitude := range map[string]float64{"-3": 1, "3": 0} {
		out := signaltest.Through(t, "squelch", blocktest.Args{"level": level}, signaltest.Tone(0.1, 4000))
		signaltest.WantTone(t, "a level of "+level, out, amplitude, 0.1)
	}
}

func TestInversesUndoEachOther(t *testing.T) {
	sound := signaltest.Tone(0.013, 500) // its parts, as one real signal
	tests := []struct {
		first, second string
		args          blocktest.Args
	}{
		{"fm.mod", "fm.demod", blocktest.Args{"deviation": "0.2"}},
		{"preemphasis", "deemphasis", blocktest.Args{"samples": "3.6"}},
	}
	for _, test := range tests {
		sent := signaltest.Through(t, test.first, test.args, sound)
		got := signaltest.Through(t, test.second, test.args, sent).Reals()
		// The discriminator has nothing to compare its first sample with.
		for i := 1; i < len(sound.Reals()); i++ {
			if want := sound.Reals()[i]; math.Abs(float64(got[i]-want)) > 1e-4 {
				t.Fatalf("%s: sample %d is %v, want %v", test.second, i, got[i], want)
			}
		}
	}
}
