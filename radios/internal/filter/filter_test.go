package filter

import (
	"fmt"
	"slices"
	"testing"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/radios/block/blocktest"
	"github.com/crx-radio/crx/radios/internal/signaltest"
)

func TestFiltersOnTones(t *testing.T) {
	lowpass := blocktest.Args{"factor": "4", "cutoff": "0.1", "length": "101"}
	bandpass := blocktest.Args{"factor": "1", "low": "0.1", "high": "0.2", "length": "101"}
	channel := blocktest.Args{"factor": "8", "frequency": "0.3", "cutoff": "0.04", "length": "201"}
	tests := []struct {
		block              string
		args               blocktest.Args
		in, amplitude, out float64
	}{
		{"lowpass", lowpass, 0.05, 1, 0.2},
		{"lowpass", lowpass, 0.15, 0, 0},
		{"bandpass", bandpass, -0.15, 1, -0.15},
		{"bandpass", bandpass, 0.02, 0, 0},
		{"resample", blocktest.Args{"up": "6", "down": "4"}, 0.3, 1, 0.2},
		{"resample", blocktest.Args{"up": "2", "down": "5"}, 0.3, 0, 0},
		{"channel.select", channel, 0.31, 1, 0.08},
		{"channel.select", channel, -0.3, 0, 0},
		{"channel.place", channel, 0.08, 1, 0.31},
	}
	for _, test := range tests {
		out := signaltest.Through(t, test.block, test.args, signaltest.Tone(test.in, 4000))
		signaltest.WantTone(t, fmt.Sprint(test.block, " at ", test.in), out, test.amplitude, test.out)
	}
}

func TestImpulseGivesTheTaps(t *testing.T) {
	sample := []block.Item{{Scalar: block.Real, Length: 1}}
	out := signaltest.Run(t, blocktest.Case{
		Block: "fir", Args: blocktest.Args{"factor": "1", "taps": "3, -2, 0.5"}, In: sample, Out: sample,
		Input: []block.Window{signaltest.Reals(1, 0, 0, 0)},
	})
	if want := []float32{3, -2, 0.5, 0}; !slices.Equal(out.Reals(), want) {
		t.Errorf("got %v, want %v", out.Reals(), want)
	}
}

func TestFFTPutsAToneInItsBin(t *testing.T) {
	const length, bin = 16, 3
	array := []block.Item{{Scalar: block.Complex, Length: length}}
	out := signaltest.Run(t, blocktest.Case{
		Block: "fft", In: array, Out: array, Input: []block.Window{signaltest.Tone(1.0*bin/length, length)},
	})
	for k, z := range out.Complexes() {
		if k == bin {
			z -= length
		}
		if dsp.Power(z) > 1e-9 {
			t.Errorf("bin %d is out by %v", k, z)
		}
	}
}
