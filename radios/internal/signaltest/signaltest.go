// Package signaltest makes and measures the signals of the blocks' tests.
package signaltest

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/radios/block/blocktest"
)

// Through returns what a block with one output makes of its inputs.
func Through(t testing.TB, name string, args blocktest.Args, inputs ...block.Window) block.Window {
	t.Helper()
	return Run(t, blocktest.Case{Block: name, Args: args, Input: inputs})
}

// Run returns a case's first output.
func Run(t testing.TB, c blocktest.Case) block.Window {
	t.Helper()
	outputs, err := blocktest.Run(c)
	if err != nil {
		t.Fatal(err)
	}
	return outputs[0]
}

// Check holds a block to the contract on a given input.
func Check(t testing.TB, name string, args blocktest.Args, input block.Window) {
	t.Helper()
	if err := blocktest.Check(blocktest.Case{Block: name, Args: args, Input: []block.Window{input}}); err != nil {
		t.Error(err)
	}
}

// Bytes returns the same random bytes on every call.
func Bytes(n int) block.Window {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(data) // it never fails
	return data
}

// Reals returns numbers as REAL32 items.
func Reals(numbers ...float32) block.Window {
	w := make(block.Window, 4*len(numbers))
	copy(w.Reals(), numbers)
	return w
}

// Tone returns samples of amplitude 1, at a frequency that is a share of the rate.
func Tone(frequency float64, n int) block.Window {
	samples := make([]complex64, n)
	for i := range samples {
		samples[i] = complex64(cmplx.Rect(1, 2*math.Pi*frequency*float64(i)))
	}
	return dsp.Bytes(samples)
}

// WantTone checks the amplitude and, if that is not 0, the frequency of a signal, three quarters
// of the way through, where a filter has settled.
func WantTone(t testing.TB, what string, signal block.Window, amplitude, frequency float64) {
	t.Helper()
	samples := signal.Complexes()
	at := len(samples) * 3 / 4
	gotAmplitude := cmplx.Abs(complex128(samples[at]))
	gotFrequency := cmplx.Phase(complex128(samples[at+1]/samples[at])) / (2 * math.Pi)
	if math.Abs(gotAmplitude-amplitude) > 0.01 || amplitude > 0 && math.Abs(gotFrequency-frequency) > 1e-3 {
		t.Errorf("%s: a tone of %v at %v, want %v at %v", what, gotAmplitude, gotFrequency, amplitude, frequency)
	}
}
