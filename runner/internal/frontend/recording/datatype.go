package recording

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// A Datatype is how a sample is stored: as one number if it is real, or as two,
// I and then Q, if it is complex. Datatypes go by SigMF's names, such as ci16_le.
type Datatype struct {
	complex   bool
	bigEndian bool
	kind      numberKind
	size      int // bytes of one number
}

// A numberKind is the letter that SigMF has for a kind of number.
type numberKind byte

const (
	floating numberKind = 'f'
	signed   numberKind = 'i'
	unsigned numberKind = 'u'
)

// CF32 is the form that samples have in a radio.
var CF32 = Datatype{complex: true, kind: floating, size: 4}

// datatypeName matches SigMF's names. Its groups are complex or real, the kind
// and bits of a number, and the byte order.
var datatypeName = regexp.MustCompile(`^([cr])(f32|f64|[iu]8|[iu]16|[iu]32)(_le|_be)?$`)

// datatypeAliases turns the names that other tools give to raw files into SigMF's.
var datatypeAliases = strings.NewReplacer(
	"cfile", "cf32",
	"fc32", "cf32",
	"cs", "ci",
	"sc", "ci",
)

// ParseDatatype returns the datatype that a name stands for, in either letter
// case. It takes SigMF's names, and those that other tools give to raw files. A
// name without a byte order is little-endian.
func ParseDatatype(name string) (d Datatype, ok bool) {
	name = datatypeAliases.Replace(strings.ToLower(name))
	match := datatypeName.FindStringSubmatch(name)
	if match == nil {
		return Datatype{}, false
	}
	number := match[2]
	bits, _ := strconv.Atoi(number[1:]) // the pattern allows only digits here
	return Datatype{
		complex:   match[1] == "c",
		bigEndian: match[3] == "_be",
		kind:      numberKind(number[0]),
		size:      bits / 8,
	}, true
}

// String returns SigMF's name for d.
func (d Datatype) String() string {
	domain := 'r'
	if d.complex {
		domain = 'c'
	}
	name := fmt.Sprintf("%c%c%d", domain, d.kind, 8*d.size)
	switch {
	case d.size == 1: // one byte has no order
		return name
	case d.bigEndian:
		return name + "_be"
	default:
		return name + "_le"
	}
}

// Bytes returns the size of a sample.
func (d Datatype) Bytes() int {
	return d.numbers() * d.size
}

// numbers returns how many numbers a sample has.
func (d Datatype) numbers() int {
	if d.complex {
		return 2
	}
	return 1
}

// fullScale returns the whole number that stands for 1 in an integer datatype.
func (d Datatype) fullScale() float64 {
	return float64(int64(1) << (8*d.size - 1))
}
