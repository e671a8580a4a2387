package phy

import "testing"

// annexGSignal is the SIGNAL field of Annex G: 100 bytes at 36 Mb/s.
const annexGSignal = "1011 0 001001100000 0 000000"

func TestSignalFieldOfAnnexG(t *testing.T) {
	got := header{mode: modeOf(36), bytes: 100}.bits()
	if got != [signalBits]byte(parseBits(annexGSignal)) {
		t.Errorf("got %v, want %s", got, annexGSignal)
	}
}

func TestEveryHeaderSurvivesParsing(t *testing.T) {
	for _, m := range Modes() {
		for bytes := 1; bytes <= MaxFrame; bytes++ {
			want := header{mode: m, bytes: bytes}
			bits := want.bits()
			got, ok := parseHeader(bits[:])
			if !ok || got != want {
				t.Fatalf("%d bytes at %d Mb/s: got %+v, %v", bytes, m.Mbps, got, ok)
			}
		}
	}
}

func TestInvalidSignalFieldsAreRefused(t *testing.T) {
	tests := []struct{ fault, bits string }{
		{"odd parity", "1011 0 001001100000 1 000000"},
		{"the reserved bit set", "1011 1 001001100000 1 000000"},
		{"an unknown rate", "1010 0 001001100000 1 000000"},
		{"a length of 0", "1011 0 000000000000 1 000000"},
	}
	for _, test := range tests {
		_, ok := parseHeader(parseBits(test.bits))
		if ok {
			t.Errorf("a field with %s was accepted", test.fault)
		}
	}
}
