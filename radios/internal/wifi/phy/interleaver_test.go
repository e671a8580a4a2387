package phy

import "testing"

// The standard gives the deinterleaver formulae of its own, which the package does not use (17.3.5.6).
func TestStandardDeinterleaverUndoesInterleave(t *testing.T) {
	for _, subcarrierBits := range []int{bpsk, qpsk, qam16, qam64} {
		n := 48 * subcarrierBits
		s := max(subcarrierBits/2, 1)
		for k := range n {
			j := interleave(k, subcarrierBits)
			i := s*(j/s) + (j+16*j/n)%s
			got := 16*i - (n-1)*(16*i/n)
			if got != k {
				t.Fatalf("%d bits a subcarrier: bit %d comes back as bit %d", subcarrierBits, k, got)
			}
		}
	}
}

// The encoder's output is A0 B0 A1 B1 A2 B2. Rate 2/3 leaves out B1 of every two
// pairs, and rate 3/4 leaves out B1 and A2 of every three (17.3.5.5).
func TestEachUnpuncturedBitIsSentOnce(t *testing.T) {
	for _, m := range Modes() {
		sent := make([]int, m.unpuncturedBits())
		for _, position := range m.positions {
			sent[position]++
		}
		for position, got := range sent {
			punctured := false
			switch m.Mbps {
			case 48:
				punctured = position%4 == 3
			case 9, 18, 36, 54:
				punctured = position%6 == 3 || position%6 == 4
			}
			want := 1
			if punctured {
				want = 0
			}
			if got != want {
				t.Fatalf("%d Mb/s: bit %d is sent %d times, want %d", m.Mbps, position, got, want)
			}
		}
	}
}
