package gnuradio

import (
	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/results"
)

// What driver.py can be asked to do.
const (
	doDescribe    = "describe"
	doRun         = "run"
	doReconfigure = "reconfigure"
	doSettings    = "settings"
)

// A request names a flowgraph, and says how to run it. Times are in seconds.
type request struct {
	Do   string            `json:"do"`
	Text string            `json:"text"`
	Dir  string            `json:"dir"`
	Set  map[string]string `json:"set"`
	// Buffers holds items, Traffic items in an iteration, and Rates items a second, by stream.
	Traffic  map[string]int64   `json:"traffic"`
	Buffers  map[string]int     `json:"buffers"`
	Rates    map[string]float64 `json:"rates"`
	Fastest  string             `json:"fastest"`
	Paced    bool               `json:"paced"`
	Duration float64            `json:"duration"`
	Warmup   float64            `json:"warmup"`
}

// A reply holds what its request asked for.
type reply struct {
	Error string

	// These describe a flowgraph. Replaced lists what stands in for its hardware.
	Streams  []stream
	Replaced []string

	// These are a run's readings.
	Memory, Samples     int64
	SinkItems           int64 `json:"sink_items"`
	Seconds, CPU, Batch float64
	Latency             *results.Latency
	Allocated           map[string]int     // items, by stream
	Work                map[string]float64 // seconds, by block
	// Whole says that the flowgraph ended by itself.
	Whole               bool
	Sent, Good, Damaged *int64
	BitErrors           *int64 `json:"bit_errors"`
	BitsCompared        *int64 `json:"bits_compared"`
	Underruns, Overruns *int64
	Queued              map[string]float64 // mean seconds, by stream
	// Batches holds the time spent on the batches, each of BatchItems on the fastest stream.
	Batches    []batchTime
	BatchItems int `json:"batch_items"`
	// Stall is set if the flowgraph stopped for good.
	Stall *struct{ Block, Cause string }

	// Sizes is how a Companion file can ask for a request's buffers.
	Sizes []diagnosis.Size
}

// A batchTime is the mean of some batches in a row.
type batchTime struct {
	Seconds float64
	Count   int
}

// A stream carries Traffic items in an iteration, and Rate in a second.
type stream struct {
	Name, From, To string
	ItemBytes      int `json:"item_bytes"`
	Traffic        int64
	Rate           float64
}
