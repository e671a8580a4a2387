package phy

import "github.com/crx-radio/crx/internal/dsp"

const (
	// The first long training symbol is sought from minLongStart to maxLongStart samples
	// after the start of a detection. It cannot be nearer, as the detection's window held
	// short training. It may be as far as this if the window began before the frame.
	minLongStart = detectWindow
	maxLongStart = detectWindow + longSymbolsStart

	// timingReach is how far the search goes. It looks a little past maxLongStart, so
	// that a peak just beyond that is recognised, and left for the next detection.
	timingReach = maxLongStart + shortPeriod

	// minLongMatch is the least share of the long symbols' energy that the strongest path
	// must explain. It is low because echoes take their shares; noise averages 1/fftSize.
	minLongMatch = 0.1

	// A frame is timed by its earliest path, since the guard interval absorbs only later
	// ones. A path counts if it has minPathPower of the strongest's power, which the long
	// symbol's own sidelobes do not, and leads by no more than maxPathLead samples, which
	// leaves the strongest well within the guard interval.
	minPathPower = 1.0 / 4
	maxPathLead  = 6
)

// findLongTraining returns the index in x of the first long training symbol, whose
// waveform is long. It reads x[:timingReach+longSymbolsLength].
func findLongTraining(x []complex64, coarse offsets, long *waveform) (start int, found bool) {
	var corrected [timingReach + longSymbolsLength]complex64
	coarse.remove(corrected[:], x, 0)

	var match [timingReach + fftSize]float32
	for i := minLongStart; i < len(match); i++ {
		match[i] = dsp.Power(dsp.Correlate(long[:], corrected[i:]).Conjugate())
	}
	// Only the first of the two symbols is followed by another match.
	pairMatch := func(i int) float32 { return min(match[i], match[i+fftSize]) }

	var peak int
	var best float32
	for i := minLongStart; i < timingReach; i++ {
		both := pairMatch(i)
		if both > best {
			peak = i
			best = both
		}
	}

	pairEnergy := dsp.Energy(corrected[peak : peak+longSymbolsLength])
	threshold := minLongMatch * dsp.Energy(long[:]) * pairEnergy / 2
	found = peak < maxLongStart && best > threshold
	if !found {
		return 0, false
	}

	for i := max(peak-maxPathLead, minLongStart); i < peak; i++ {
		if pairMatch(i) > minPathPower*best {
			return i, true
		}
	}
	return peak, true
}
