// Package tradeoff shows a graph's front of buffer size against throughput.
package tradeoff

import (
	"fmt"
	"math/big"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/sdf"
)

// A Front is the trade-off of buffer size against period.
type Front struct {
	Spec   string   `json:"spec"`
	Points []Sizing `json:"front"`
	// Complete is false if only the first points were proven.
	Complete bool `json:"complete"`
	// Predicted marks periods, in seconds, that come from measured times.
	Predicted bool `json:"predicted,omitempty"`
}

// predictionNote goes with the text and the plot of a front that is Predicted.
const predictionNote = "A prediction, from a short measurement of each block, with a core for every block."

// A Sizing is one point of a Front.
type Sizing struct {
	Tokens int64 `json:"tokens"`
	// Period is a fraction, "p/q".
	Period string `json:"period"`
	// Sizes gives each arc's capacity by its name.
	Sizes results.Object `json:"sizes"`
}

// Points names the arcs in a graph's sizings. It leaves out self-loops, which are no buffers.
func Points(g *sdf.Graph, sizings []sdf.Sizing) []Sizing {
	points := []Sizing{} // so that JSON has a list even for none
	for _, sizing := range sizings {
		point := Sizing{Tokens: sizing.Tokens, Period: sizing.Period.String()}
		for i, arc := range g.Arcs {
			if arc.From != arc.To {
				size := results.Member{Key: arc.Name, Value: fmt.Append(nil, sizing.Sizes[i])}
				point.Sizes = append(point.Sizes, size)
			}
		}
		points = append(points, point)
	}
	return points
}

func (s Sizing) exactPeriod() *big.Rat {
	period, _ := new(big.Rat).SetString(s.Period) // Points wrote it
	return period
}

func (s Sizing) period() float64 {
	period, _ := s.exactPeriod().Float64()
	return period
}

// throughput returns the iterations in a unit of time.
func (s Sizing) throughput() float64 { return 1 / s.period() }
