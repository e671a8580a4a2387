package dsp

import (
	"math/bits"
	"slices"
)

// The rate 1/2 convolutional code of 802.11, 133 and 171 in octal, with the newest bit lowest.
var generators = [2]uint8{0x6D, 0x4F}

// Convolve appends two coded bits for each bit, from a state of zeros.
func Convolve(dst, src []byte) []byte {
	var register uint8
	for _, bit := range src {
		register = register<<1 | bit
		dst = append(dst, byte(bits.OnesCount8(register&generators[0])&1), byte(bits.OnesCount8(register&generators[1])&1))
	}
	return dst
}

// MaxSoft is the most confidence that a soft bit may have: +MaxSoft is a sure 1.
const MaxSoft = 127

// branchSigns holds the coded bits, as ±1, of a 0 entering each of the first 32 states.
var branchSigns = func() (signs [2][32]int16) {
	for g, mask := range generators {
		for state := range signs[g] {
			signs[g][state] = int16(bits.OnesCount8(uint8(2*state)&mask)&1)*2 - 1
		}
	}
	return signs
}()

// A Viterbi decodes that code.
type Viterbi struct{ decisions []uint64 }

// Decode finds the bits, of which the last six are zeros, from two soft bits for each.
func (v *Viterbi) Decode(dst []byte, soft []int16) {
	const run = 96 // steps that cannot overflow a metric
	v.decisions = slices.Grow(v.decisions[:0], len(dst))[:len(dst)]
	var metrics [64]int16
	for state := 1; state < 64; state++ {
		metrics[state] = -4000
	}
	for at := 0; at < len(dst); at += run {
		decisions := v.decisions[at:min(at+run, len(dst))]
		if pairs := soft[2*at:][:2*len(decisions)]; vector {
			trellisAVX2(decisions, pairs, &metrics, &branchSigns)
		} else {
			trellis(decisions, pairs, &metrics)
		}
		for state, base := 0, metrics[0]; state < 64; state++ {
			metrics[state] -= base
		}
	}
	traceBack(dst, v.decisions)
}

// traceBack follows two halves of the path at once, as each step must wait for the last.
// The earlier half starts well into the later, from where every path has merged.
func traceBack(dst []byte, decisions []uint64) {
	const merged = 256
	previous := func(state, decision uint64) uint64 { return state>>1 | decision>>(state&63)&1<<5 }
	var late, early uint64
	half := max(len(dst)-merged, 0) / 2
	for i := len(dst) - 1; i >= 2*half; i-- {
		dst[i], late = byte(late&1), previous(late, decisions[i])
	}
	for i := half + merged - 1; half > 0 && i >= half; i-- {
		early = previous(early, decisions[i])
	}
	first, second, a, b := dst[:half], dst[half:][:half], decisions[:half], decisions[half:][:half]
	for i := half - 1; i >= 0; i-- {
		first[i], early = byte(early&1), previous(early, a[i])
		second[i], late = byte(late&1), previous(late, b[i])
	}
}

func trellis(decisions []uint64, soft []int16, metrics *[64]int16) {
	for i := range decisions {
		old, chosen := *metrics, uint64(0)
		for from := 31; from >= 0; from-- {
			branch := int32(branchSigns[0][from]*soft[2*i] + branchSigns[1][from]*soft[2*i+1])
			low, high := int32(old[from]), int32(old[from+32])
			metrics[2*from], metrics[2*from+1] = int16(max(low+branch, high-branch)), int16(max(low-branch, high+branch))
			// Sign bits, since a branch here would be mispredicted half the time.
			chosen = chosen<<2 | uint64(uint32(low-high-2*branch)>>31<<1|uint32(low-high+2*branch)>>31)
		}
		decisions[i] = chosen
	}
}
