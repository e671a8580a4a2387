package arithmetic

import (
	"slices"
	"testing"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/radios/block/blocktest"
	"github.com/crx-radio/crx/radios/internal/signaltest"
)

func TestArithmetic(t *testing.T) {
	a := block.Window(dsp.Bytes([]complex64{1 + 2i, -3i}))
	b := block.Window(dsp.Bytes([]complex64{2 - 1i, 4}))
	tests := []struct {
		block string
		args  blocktest.Args
		want  []complex64
	}{
		{"add", nil, []complex64{3 + 1i, 4 - 3i}},
		{"mixer", nil, []complex64{4 + 3i, -12i}},
		{"gain", blocktest.Args{"factor": "-2"}, []complex64{-2 - 4i, 6i}},
	}
	for _, test := range tests {
		if got := signaltest.Through(t, test.block, test.args, a, b).Complexes(); !slices.Equal(got, test.want) {
			t.Errorf("%s gives %v, want %v", test.block, got, test.want)
		}
	}
}

// An attenuator is not a gain, whatever methods it has.
type attenuator struct{ gain }

func TestGainMergesOnlyWithGains(t *testing.T) {
	if merged := new(gain).Merge(new(attenuator)); merged != nil {
		t.Errorf("got %#v", merged)
	}
}
