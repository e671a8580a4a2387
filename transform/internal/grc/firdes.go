package grc

import (
	"slices"
	"strings"

	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// This file gives the lengths of GNU Radio's filter designs and windows, without their taps.

// A windowKind is one of GNU Radio's, with the stop-band attenuation that it assumes for it.
type windowKind struct {
	name     string
	decibels float64
}

// windowKinds is in the order of their numbers.
var windowKinds = []windowKind{
	{"HAMMING", 53}, {"HANN", 44}, {"BLACKMAN", 74}, {"RECTANGULAR", 21}, {"KAISER", 0},
	{"BLACKMAN_HARRIS", 92}, {"BARTLETT", 27}, {"FLATTOP", 93},
}

const kaiser = 4

// windowNumber returns the value of a name such as WIN_HANN, or nil.
func windowNumber(name string) pyexpr.Value {
	isNamed := func(w windowKind) bool { return "WIN_"+w.name == strings.ToUpper(name) }
	if i := slices.IndexFunc(windowKinds, isNamed); i >= 0 {
		return pyexpr.Int(i)
	}
	return nil
}

func windowMember(name string) pyexpr.Value {
	switch name {
	case "hamming", "hann", "hanning", "blackman", "rectangular", "kaiser", "blackmanharris", "blackman_harris",
		"bartlett", "flattop", "nuttall", "welch", "parzen", "gaussian", "tukey":
		return givenLength(0, false)
	case "build":
		return givenLength(1, false)
	}
	return windowNumber(name)
}

func filterDesign(name string) pyexpr.Value {
	switch name {
	case "low_pass", "high_pass":
		return byWindow(3)
	case "band_pass", "band_reject", "complex_band_pass", "complex_band_reject":
		return byWindow(4)
	case "low_pass_2", "high_pass_2":
		return byAttenuation(3)
	case "band_pass_2", "band_reject_2", "complex_band_pass_2", "complex_band_reject_2":
		return byAttenuation(4)
	case "root_raised_cosine":
		return givenLength(4, true)
	case "gaussian":
		return givenLength(3, false)
	case "hilbert":
		return givenLength(0, false)
	case "window":
		return givenLength(1, false)
	}
	return windowNumber(name) // where those were until 3.9
}

// givenLength returns a design that has its length as an argument, and may round that up to be odd.
func givenLength(position int, isOdd bool) pyexpr.Function {
	return func(c pyexpr.Call) pyexpr.Value {
		length := c.Float(position, "ntaps")
		return taps(c, length, isOdd)
	}
}

// byWindow returns a design whose window sets its attenuation. The window follows its transition width.
func byWindow(widthPosition int) pyexpr.Function {
	return func(c pyexpr.Call) pyexpr.Value {
		const usualBeta = 6.76
		kind := c.Default(widthPosition+1, "window", pyexpr.Int(0)).Int(widthPosition+1, "window")
		if kind < 0 || kind >= len(windowKinds) {
			panic(pyexpr.Unknownf("its window is not one that crx knows"))
		}
		decibels := windowKinds[kind].decibels
		if kind == kaiser { // by Kaiser's formula for β
			beta := c.Default(widthPosition+2, "param", pyexpr.Float(usualBeta)).Float(widthPosition+2, "param")
			decibels = beta/0.1102 + 8.7
		}
		return harrisTaps(c, decibels, widthPosition)
	}
}

// byAttenuation returns a design whose attenuation follows its transition width.
func byAttenuation(widthPosition int) pyexpr.Function {
	return func(c pyexpr.Call) pyexpr.Value {
		return harrisTaps(c, c.Float(widthPosition+1, "attenuation_dB"), widthPosition)
	}
}

// harrisTaps applies fred harris's rule of thumb for the length of a filter.
func harrisTaps(c pyexpr.Call, decibels float64, widthPosition int) pyexpr.Value {
	rate := c.Float(1, "sampling_freq")
	width := c.Float(widthPosition, "transition_width")
	return taps(c, decibels*rate/(22*width), true)
}

func taps(c pyexpr.Call, length float64, isOdd bool) pyexpr.Value {
	if !(length >= 0 && length <= maxCount) {
		panic(pyexpr.Unknownf("a filter in it has %g taps", length))
	}
	count := int(length)
	if isOdd {
		count |= 1
	}
	return c.Unknowns(count, false)
}
