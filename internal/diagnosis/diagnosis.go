// Package diagnosis holds what is found about a GNU Radio flowgraph: before it runs, as crx check
// prints it and gives it in JSON, and in running it.
package diagnosis

import (
	"slices"

	"github.com/crx-radio/crx/internal/source"
)

// A Report says what would go wrong in GNU Radio, and where the latency is.
type Report struct {
	Findings []Finding `json:"findings"`
	// Queues lists GNU Radio's buffers, those that can hold the most time first.
	Queues []Queue `json:"queues"`
	// Mapping is a file for --mapping with a row to fill in for each block of unknown rate.
	Mapping string `json:"mapping,omitempty"`
}

// A Severity says what a finding does to the verdict.
type Severity string

const (
	// A Note leaves the verdict as it is.
	Note Severity = "note"
	// Undecided says that there is no verdict on some part.
	Undecided Severity = "undecided"
	// A Fault is something that goes wrong in GNU Radio.
	Fault Severity = "fault"
	// A Refusal says that the blocks do not fit together, so that nothing could run them.
	Refusal Severity = "refused"
)

// A Kind is what a finding is about.
type Kind string

// The kinds of finding.
const (
	Stall       Kind = "stall"
	Loop        Kind = "loop"
	ItemSize    Kind = "item-size"
	Clocks      Kind = "clocks"
	Rates       Kind = "rates"
	UnknownRate Kind = "unknown-rate"
	Setting     Kind = "setting"
	Latency     Kind = "latency"
	Wiring      Kind = "wiring"
)

// A Finding is one thing that is wrong, or worth knowing, about a block.
type Finding struct {
	Severity Severity `json:"severity"`
	Kind     Kind     `json:"kind"`
	Block    string   `json:"block"`
	Message  string   `json:"message"`
	Remedy   string   `json:"remedy,omitempty"`
	// Minoutbuf holds the sizes that mend a stall, by output.
	Minoutbuf map[string]int64 `json:"minoutbuf,omitempty"`
	// Pos is the block's place in its file.
	Pos source.Pos `json:"-"`
}

// Err returns the finding as an error at its place.
func (f Finding) Err() error {
	return &source.Error{Pos: f.Pos, Message: f.Message, Remedy: f.Remedy}
}

// A Queue is the buffer that GNU Radio gives one output.
type Queue struct {
	// Output is a block's name and its port, as in filter:0.
	Output string `json:"output"`
	Items  int64  `json:"items"`
	Bytes  int64  `json:"bytes"`
	// Rate is in items a second, and Seconds is the time that a full buffer holds. They are nil where no
	// clock sets the rate.
	Rate    *float64 `json:"items_per_second"`
	Seconds *float64 `json:"seconds"`
	// StaysFull says that it lies before the clock, so that all its time is latency.
	StaysFull bool `json:"stays_full"`
	// IgnoresSettings says that the block's Minoutbuf and Maxoutbuf have no effect.
	IgnoresSettings bool `json:"ignores_settings,omitempty"`
	// DependsOn names a block of unknown rate that the stream comes from.
	DependsOn string `json:"depends_on,omitempty"`
}

// Has reports whether some finding has a severity, and one of some kinds if any are given.
func (r *Report) Has(severity Severity, kinds ...Kind) bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool {
		return f.Severity == severity && (kinds == nil || slices.Contains(kinds, f.Kind))
	})
}
