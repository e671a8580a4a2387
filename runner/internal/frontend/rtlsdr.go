package frontend

import (
	"fmt"
	"math"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
)

// An RTL-SDR is a tuner chip, of one of several kinds, and an RTL2832U, which
// samples the tuner's output. This file has the limits of both.

// The RTL2832U has two ranges of sample rates. Each includes its upper end, but not
// its lower.
const (
	rtlLowRatesAbove  = 225e3
	rtlLowRatesUpTo   = 300e3
	rtlHighRatesAbove = 900e3
	rtlHighRatesUpTo  = 3.2e6
)

func isRTLRate(rate float64) bool {
	low := rate > rtlLowRatesAbove && rate <= rtlLowRatesUpTo
	high := rate > rtlHighRatesAbove && rate <= rtlHighRatesUpTo
	return low || high
}

// rtlRate returns the sample rate to ask an RTL-SDR for. Where the chip lacks the
// wanted rate, it is the least multiple of that in the high range. A rate that the
// user has given is never replaced.
func rtlRate(want float64, given bool) (float64, error) {
	rate := want
	if !given && !isRTLRate(want) && want <= rtlHighRatesAbove {
		multiple := math.Floor(rtlHighRatesAbove/want) + 1
		rate = want * multiple
	}
	if !isRTLRate(rate) {
		return 0, fmt.Errorf("a rate of %s is outside its range, 225 to 300 kS/s and 0.9 to 3.2 MS/s\n"+
			"  give one with --rate, and crx resamples", units.SI(rate, "S/s"))
	}
	return math.Round(rate), nil
}

// An rtlTuner is a kind of tuner chip, with its ranges.
type rtlTuner struct {
	name                       string
	minFrequency, maxFrequency float64 // Hz
	minGain, maxGain           float64 // dB
}

// rtlTuners lists the tuners by their numbers in rtl_tcp's greeting.
var rtlTuners = map[uint32]rtlTuner{
	1: {name: "E4000", minFrequency: 52e6, maxFrequency: 2200e6, minGain: -1, maxGain: 42},
	2: {name: "FC0012", minFrequency: 22e6, maxFrequency: 948.6e6, minGain: -9.9, maxGain: 19.2},
	3: {name: "FC0013", minFrequency: 22e6, maxFrequency: 1100e6, minGain: -9.9, maxGain: 19.7},
	4: {name: "FC2580", minFrequency: 146e6, maxFrequency: 924e6, minGain: 0, maxGain: 0},
	5: {name: "R820T", minFrequency: 24e6, maxFrequency: 1766e6, minGain: 0, maxGain: 49.6},
	6: {name: "R828D", minFrequency: 0.5e6, maxFrequency: 1766e6, minGain: 0, maxGain: 49.6},
}

// checkRTLTuner refuses settings outside the ranges of the tuner with the given
// number. An unknown tuner is allowed any frequency that a command can hold.
func checkRTLTuner(number uint32, want results.Tuning) error {
	tuner, known := rtlTuners[number]

	outsideTuner := want.Frequency < tuner.minFrequency || want.Frequency > tuner.maxFrequency
	outsideCommand := want.Frequency > math.MaxUint32
	if (known && outsideTuner) || outsideCommand {
		return fmt.Errorf("a frequency of %s is outside the range of its %s, %s to %s\n"+
			"  change the frequency with --set",
			units.SI(want.Frequency, "Hz"), tuner.name,
			units.SI(tuner.minFrequency, "Hz"), units.SI(tuner.maxFrequency, "Hz"))
	}

	if !known || want.Gain == nil {
		return nil
	}
	gain := *want.Gain
	if gain < tuner.minGain || gain > tuner.maxGain {
		return fmt.Errorf("a gain of %g dB is outside the range of its %s, %g to %g dB\n"+
			"  change the gain in the spec", gain, tuner.name, tuner.minGain, tuner.maxGain)
	}
	return nil
}
