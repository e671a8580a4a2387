package phy

import (
	"bytes"
	"testing"
)

// publishedSequence is the scrambler's output from a state of all ones, as 17.3.5.4 prints it.
const publishedSequence = `
	00001110 11110010 11001001 00000010 00100110 00101110 10110110 00001100
	11010100 11100111 10110100 00101010 11111010 01010001 10111000 1111111`

func TestScramblerRepeatsThePublishedSequence(t *testing.T) {
	s := allOnes
	for i, want := range bytes.Repeat(parseBits(publishedSequence), 2) {
		got := s.nextBit()
		if got != want {
			t.Fatalf("bit %d is %d, want %d", i, got, want)
		}
	}
}

func TestPilotPolarityFollowsThePublishedSequence(t *testing.T) {
	for n, bit := range bytes.Repeat(parseBits(publishedSequence), 2) {
		want := float32(1)
		if bit == 1 {
			want = -1
		}
		if pilotPolarity(n) != want {
			t.Fatalf("symbol %d has polarity %v, want %v", n, pilotPolarity(n), want)
		}
	}
}

func TestScramblingByBytesEqualsScramblingByBits(t *testing.T) {
	for seed := range scrambler(scramblerStates) {
		got := make([]byte, 3*int(seed)) // from none to nearly three periods
		fillSequence(got, seed)
		s := seed
		for i := range 8 * len(got) {
			if got[i/8]>>(i%8)&1 != s.nextBit() {
				t.Fatalf("seed %07b: bit %d differs", seed, i)
			}
		}
	}
}
