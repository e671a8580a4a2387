package grc

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	// namedConstellation matches a name such as qpsk, or digital.constellation_qpsk().base().
	namedConstellation = regexp.MustCompile(`^(?:digital\.constellation_)?(bpsk|d?qpsk|8psk|16qam)(?:$|\(\))`)
	// sizedConstellation matches a call such as digital.psk_4()[0].
	sizedConstellation = regexp.MustCompile(`^digital\.(?:psk|qam)_(\d+)\(\)\[0\]$`)
	// listedPoints matches a list of two or more complex numbers.
	listedPoints = regexp.MustCompile(`^[\[(][-+\d.ej ]+(,[-+\d.ej ]+)+[\])]$`)
)

var pointsByName = map[string]string{"bpsk": "2", "qpsk": "4", "dqpsk": "4", "8psk": "8", "16qam": "16"}

// constellationPoints returns, as a numeral, how many points a constellation has. It is empty
// for any other variable.
func constellationPoints(b *instance) string {
	for _, key := range []string{"type", "const_points", "value"} {
		text := b.parameters[key].text
		if match := namedConstellation.FindStringSubmatch(text); match != nil {
			return pointsByName[match[1]]
		}
		if match := sizedConstellation.FindStringSubmatch(text); match != nil {
			return match[1]
		}
		if key == "const_points" && listedPoints.MatchString(text) {
			return strconv.Itoa(strings.Count(text, ",") + 1)
		}
	}
	return ""
}
