package digital

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block/blocktest"
	"github.com/crx-radio/crx/radios/internal/signaltest"
)

func TestConstellationsHaveUnitPowerAndReturnTheData(t *testing.T) {
	data := signaltest.Bytes(840 * 20) // whole firings at every size
	for name, sizes := range map[string][]string{"psk": {"1", "2", "3", "5"}, "qam": {"2", "4", "6", "8"}} {
		for _, bits := range sizes {
			args := blocktest.Args{"bits": bits}
			symbols := signaltest.Through(t, name+".map", args, data)
			power := float64(dsp.Energy(symbols.Complexes())) / float64(len(symbols.Complexes()))
			if math.Abs(power-1) > 0.03 {
				t.Errorf("%s of %s bits has power %v", name, bits, power)
			}
			if !bytes.Equal(signaltest.Through(t, name+".slice", args, symbols), data) {
				t.Errorf("%s of %s bits does not return the data", name, bits)
			}
		}
	}
}

func TestOneTurnsThePhase(t *testing.T) {
	coded := signaltest.Through(t, "differential.encoder", nil, []byte{0b10110000, 0b00000001})
	want := []complex64{-1, -1, 1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, 1}
	if got := signaltest.Through(t, "bpsk.map", nil, coded).Complexes(); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestReceiversKeepTheContractOnTheirSignals(t *testing.T) {
	data := signaltest.Bytes(600)
	pulse := blocktest.Args{"factor": "2", "roll.off": "0.35"}
	symbols := signaltest.Through(t, "bpsk.map", nil, data)
	signaltest.Check(t, "bpsk.carrier", nil, symbols)
	signaltest.Check(t, "rrc.decimate", pulse, signaltest.Through(t, "rrc.interpolate", pulse, symbols))
	signaltest.Check(t, "fhss.demod", nil, signaltest.Through(t, "fhss.mod", nil, data))
}
