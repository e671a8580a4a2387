// Package tradeoff shows a graph's front of buffer size against throughput.
package tradeoff

import "github.com/crx-radio/crx/internal/results"

// A Front is the trade-off of buffer size against period.
type Front struct {
	Spec   string   `json:"spec"`
	Points []Sizing `json:"front"`
	// Complete is false if only the first points were proven.
	Complete bool `json:"complete"`
	// Predicted marks periods, in seconds, that come from measured times.
	Predicted bool `json:"predicted,omitempty"`
}

// A Sizing is one point of a Front.
type Sizing struct {
	Tokens int64 `json:"tokens"`
	// Period is a fraction, "p/q".
	Period string `json:"period"`
	// Sizes gives each arc's capacity by its name.
	Sizes results.Object `json:"sizes"`
}
