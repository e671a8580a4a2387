package grc

import (
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// This file stands in for the parts of GNU Radio's Python modules that decide rates and sizes.

// moduleByName is the pyexpr.Scope of an import statement.
func moduleByName(name string) pyexpr.Value {
	switch name {
	case "gnuradio", "filter", "fft":
		return pyexpr.Object{Name: name, Member: moduleByName}
	case "firdes":
		return pyexpr.Object{Name: name, Member: filterDesign}
	case "window":
		return pyexpr.Object{Name: name, Member: windowMember}
	case "digital":
		return pyexpr.Object{Name: name, Member: digitalMember}
	case "gr":
		return pyexpr.Object{Name: name, Member: runtimeMember}
	}
	return pyexpr.Module(name)
}

// opaqueModules are others that flowgraphs often use.
var opaqueModules = []string{"analog", "blocks", "fec", "optfir", "os", "pmt", "random", "trellis", "uhd"}

// globalName returns a module, or one of math's names, which many flowgraphs import with a star.
func globalName(name string) pyexpr.Value {
	if module := moduleByName(name); module != nil {
		return module
	}
	if slices.Contains(opaqueModules, name) {
		return pyexpr.Unknownf("it uses %s, which only Python can do", name)
	}
	if name == "pow" { // Python's own keeps whole numbers whole
		return nil
	}
	return pyexpr.Module("math").(pyexpr.Object).Member(name)
}

var sizesOf = map[string]int{"gr_complex": 8, "float": 4, "int": 4, "short": 2, "char": 1, "double": 8}

func runtimeMember(name string) pyexpr.Value {
	if size, isSize := sizesOf[strings.TrimPrefix(name, "sizeof_")]; isSize {
		return pyexpr.Int(size)
	}
	if name == "firdes" { // where it was until 3.7
		return moduleByName(name)
	}
	return nil
}

// A constellation is an object of this name, with a method arity that gives its number of points.
const constellationName = "a constellation"

func constellation(points int) pyexpr.Value {
	members := map[string]pyexpr.Value{
		"arity":           pyexpr.Constant(pyexpr.Int(points)),
		"bits_per_symbol": pyexpr.Constant(pyexpr.Int(bits.Len(uint(points)) - 1)),
		"dimensionality":  pyexpr.Constant(pyexpr.Int(1)),
		"points":          pyexpr.Function(func(c pyexpr.Call) pyexpr.Value { return c.Unknowns(points, false) }),
	}
	object := pyexpr.NewObject(constellationName, members)
	members["base"] = pyexpr.Constant(object)
	members["pre_diff_code"] = members["points"]
	return object
}

var (
	namedConstellations = map[string]int{
		"constellation_bpsk": 2, "constellation_qpsk": 4, "constellation_dqpsk": 4,
		"constellation_8psk": 8, "constellation_8psk_natural": 8, "constellation_16qam": 16,
	}
	// pointsAndMap matches a function such as psk_4 or qam_16_0x1_0_1_2_3, which gives points and their symbols.
	pointsAndMap = regexp.MustCompile(`^(?:psk|qam)_(\d{1,4})(?:$|_)`)
)

func digitalMember(name string) pyexpr.Value {
	if points, isNamed := namedConstellations[name]; isNamed {
		return pyexpr.Constant(constellation(points))
	}
	if match := pointsAndMap.FindStringSubmatch(name); match != nil {
		points, _ := strconv.Atoi(match[1])
		return pyexpr.Function(func(c pyexpr.Call) pyexpr.Value {
			return pyexpr.List{Items: []pyexpr.Value{c.Unknowns(points, false), c.Unknowns(points, false)}}
		})
	}
	switch name {
	case "psk", "qam", "packet_utils":
		return pyexpr.Object{Name: "digital." + name, Member: digitalMember}
	case "constellation_calcdist", "constellation_rect", "constellation_psk":
		return pyexpr.Function(func(c pyexpr.Call) pyexpr.Value { return constellation(len(c.Items(0, "constell"))) })
	case "psk_constellation":
		return sizedConstellation("m", 4)
	case "qam_constellation":
		return sizedConstellation("constellation_points", 16)
	case "generic_mod":
		return pyexpr.Function(modulator)
	case "modulate_vector_bc":
		return pyexpr.Function(modulated)
	case "default_access_code":
		return pyexpr.Text("1010110011011101101001001110001011110010100011000010000011111100")
	}
	return headerFormat(name)
}

func sizedConstellation(keyword string, usual int) pyexpr.Function {
	return func(c pyexpr.Call) pyexpr.Value {
		return constellation(c.Default(0, keyword, pyexpr.Int(usual)).Int(0, keyword))
	}
}

// samplesPerByte is the one member of a modulator.
const samplesPerByte = "samples_per_byte"

func modulator(c pyexpr.Call) pyexpr.Value {
	const bitsInByte, usualSamples = 8, 2
	samples := c.Default(2, "samples_per_symbol", pyexpr.Int(usualSamples)).Float(2, "samples_per_symbol")
	symbolBits := c.Member(0, "constellation", "bits_per_symbol")
	members := map[string]pyexpr.Value{samplesPerByte: pyexpr.Float(samples * bitsInByte / symbolBits)}
	return pyexpr.NewObject("a modulator", members)
}

// modulated gives the samples that a modulator makes of some bytes.
func modulated(c pyexpr.Call) pyexpr.Value {
	return taps(c, c.Member(0, "modulator", samplesPerByte)*float64(len(c.Items(1, "data"))), false)
}

// headerFormat returns the maker of an object that formats packets' headers, or nil.
func headerFormat(name string) pyexpr.Value {
	const fieldBits = 16
	var length func(pyexpr.Call) int
	switch name {
	case "header_format_default": // the access code, and the length twice
		length = func(c pyexpr.Call) int { return accessCodeBits(c) + 2*fieldBits }
	case "header_format_counter": // which adds the bits of a symbol, and a counter
		length = func(c pyexpr.Call) int { return accessCodeBits(c) + 4*fieldBits }
	case "header_format_crc":
		length = func(pyexpr.Call) int { return 2 * fieldBits }
	case "packet_header_default":
		length = func(c pyexpr.Call) int { return c.Int(0, "header_len") }
	default:
		return nil
	}
	return pyexpr.Function(func(c pyexpr.Call) pyexpr.Value {
		size := pyexpr.Constant(pyexpr.Int(length(c)))
		members := map[string]pyexpr.Value{"header_nbits": size, "header_len": size}
		object := pyexpr.NewObject("a header format", members)
		members["base"] = pyexpr.Constant(object)
		members["formatter"] = members["base"]
		return object
	})
}

func accessCodeBits(c pyexpr.Call) int {
	code := strings.Trim(c.Text(0, "access_code"), `'"`)
	if strings.Trim(code, "01") != "" {
		panic(pyexpr.Unknownf("its access code is not a string of bits"))
	}
	return len(code)
}
