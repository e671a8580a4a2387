package stream

import (
	"slices"
	"testing"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/radios/block/blocktest"
	"github.com/crx-radio/crx/radios/internal/signaltest"
)

func TestDelayStartsWithZeros(t *testing.T) {
	sample := []block.Item{{Scalar: block.Real, Length: 1}}
	out := signaltest.Run(t, blocktest.Case{
		Block: "delay", Args: blocktest.Args{"items": "2"}, In: sample, Out: sample,
		Input: []block.Window{signaltest.Reals(7, 8)},
	})
	if want := []float32{0, 0, 7, 8}; !slices.Equal(out.Reals(), want) {
		t.Errorf("got %v, want %v", out.Reals(), want)
	}
}

func TestBundleInterleaves(t *testing.T) {
	sample := block.Item{Scalar: block.Real, Length: 1}
	out := signaltest.Run(t, blocktest.Case{
		Block: "bundle", In: []block.Item{sample, sample}, Out: []block.Item{{Scalar: block.Real, Length: 2}},
		Input: []block.Window{signaltest.Reals(1, 2), signaltest.Reals(10, 20)},
	})
	if want := []float32{1, 10, 2, 20}; !slices.Equal(out.Reals(), want) {
		t.Errorf("got %v, want %v", out.Reals(), want)
	}
}
