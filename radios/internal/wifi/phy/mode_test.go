package phy

import "testing"

// The figures are those of the standard's table of rate-dependent parameters (17.3.2.2).
func TestModesMatchTheStandard(t *testing.T) {
	type parameters struct{ mbps, subcarrierBits, codedBits, dataBits int }
	table := []parameters{
		{6, 1, 48, 24},
		{9, 1, 48, 36},
		{12, 2, 96, 48},
		{18, 2, 96, 72},
		{24, 4, 192, 96},
		{36, 4, 192, 144},
		{48, 6, 288, 192},
		{54, 6, 288, 216},
	}
	if len(Modes()) != len(table) {
		t.Fatalf("%d modes, want %d", len(Modes()), len(table))
	}
	for i, m := range Modes() {
		got := parameters{m.Mbps, m.qam.Bits, len(m.positions), m.dataBits()}
		if got != table[i] {
			t.Errorf("got %+v, want %+v", got, table[i])
		}
	}
}

// The times follow from the formula for TXTIME in 17.4.3.
func TestSamplesMatchTheAirTime(t *testing.T) {
	const samplesPerMicrosecond = 20
	tests := []struct{ mbps, bytes, microseconds int }{
		{6, 14, 44}, // an acknowledgement
		{24, 14, 28},
		{36, 100, 44}, // Annex G
		{54, 24, 24},  // the most that one symbol holds
		{54, 25, 28},
		{6, MaxFrame, 5484},
	}
	for _, test := range tests {
		got := modeOf(test.mbps).Samples(test.bytes)
		if got != test.microseconds*samplesPerMicrosecond {
			t.Errorf("%+v: got %d samples", test, got)
		}
	}
}
