package results

import (
	"cmp"
	"maps"
)

// Meters are the readings of one configuration. One that was not taken is nil.
type Meters struct {
	// MemoryBytes is the buffer memory allocated.
	MemoryBytes int64 `json:"memory_bytes"`
	// Allocated holds the items that each arc was really given, by a back end that rounds them.
	Allocated Object `json:"allocated_items,omitempty"`
	// Queued holds the mean seconds of signal in each arc, where the latency was measured as those.
	Queued Object `json:"queued_seconds,omitempty"`
	// Latency is from an item leaving the source to its result leaving the sink,
	// at the radio's real rate.
	Latency *Latency `json:"latency_seconds"`
	// LatencyBound stands in for a Latency that was too long to measure. The slowest path takes
	// at least this many seconds.
	LatencyBound *float64 `json:"latency_lower_bound_seconds,omitempty"`
	// ComputeLatency is the sum of the blocks' mean times for a batch.
	ComputeLatency float64 `json:"compute_latency_seconds"`
	// SamplesPerSecond is through the fastest arc; RealtimeFactor is that over the
	// arc's real rate.
	SamplesPerSecond float64  `json:"samples_per_second"`
	RealtimeFactor   *float64 `json:"realtime_factor"`
	// Reconfiguration is the seconds to build, allocate, fire once and free.
	Reconfiguration float64 `json:"reconfiguration_seconds"`

	// Reaction is the mean seconds, on the radio's clock, from the last sample behind a reading to
	// the first item that a cognitive engine changed in answer.
	Reaction *float64 `json:"reaction_seconds,omitempty"`

	// Modes counts those that have begun, in a radio that has any.
	Modes *int64 `json:"modes_begun,omitempty"`

	// MachineSpeed is that of a fixed piece of work, timed before and after the unpaced run, in
	// steps a second. It shows how far the machine has drifted.
	MachineSpeed *float64 `json:"machine_speed,omitempty"`

	// Samples crossed the fastest arc in Seconds, and SinkItems reached the sinks.
	Samples   int64   `json:"samples"`
	Seconds   float64 `json:"seconds"`
	SinkItems int64   `json:"sink_items"`

	// CPUUse is the cores kept busy, on average, and BlockShare each block's
	// fraction of the work.
	CPUUse     *float64 `json:"cpu_use"`
	BlockShare Object   `json:"block_share,omitempty"`
	// Processing is the time that a core spends on a batch, and MissProbability the
	// share of batches that take longer than the deadline.
	Processing      *Processing `json:"processing_seconds,omitempty"`
	MissProbability *float64    `json:"miss_probability"`
	// Underruns and Overruns count the times that a converter or throttle was not kept up with.
	Underruns *int64 `json:"underruns"`
	Overruns  *int64 `json:"overruns"`

	// LostSamples are those that a front end dropped, at Gaps; LossEstimated says that
	// it gave no timestamps to count them by.
	LostSamples   *int64 `json:"lost_samples,omitempty"`
	Gaps          []Gap  `json:"gaps,omitempty"`
	LossEstimated bool   `json:"lost_samples_estimated,omitempty"`
	// DeviceSetup is the part of Reconfiguration that devices took to open and close.
	DeviceSetup *float64 `json:"device_setup_seconds,omitempty"`

	// PayloadRate is the bits received for each second of signal.
	PayloadRate  *float64 `json:"payload_bits_per_second,omitempty"`
	PacketsSent  *int64   `json:"packets_sent,omitempty"`
	PacketsGood  *int64   `json:"packets_good,omitempty"`
	PacketsLost  *int64   `json:"packets_lost,omitempty"`
	BitErrors    *int64   `json:"bit_errors,omitempty"`
	BitsCompared *int64   `json:"bits_compared,omitempty"`
	// Theory is what a sweep gives to hold the bit errors against.
	Theory *Theory `json:"theory,omitempty"`

	// BlockMeters holds what the blocks publish, each by its block's name, a dot and its own.
	BlockMeters map[string]BlockMeter `json:"block_meters,omitempty"`
}

// A BlockMeter is the value of a meter that a block publishes. It describes itself, so that a
// report needs no catalogue.
type BlockMeter struct {
	Value          float64 `json:"value"`
	Unit           string  `json:"unit,omitempty"`
	Counter        bool    `json:"counter,omitempty"`
	HigherIsBetter bool    `json:"higher_is_better,omitempty"`
}

// A Theory is a link's measured Eb/N0, in decibels, and the bit error rate that an ideal receiver would have there.
type Theory struct {
	EbN0         float64 `json:"ebn0_db"`
	BitErrorRate float64 `json:"bit_error_rate"`
}

// Latency is a distribution of delays, in seconds.
type Latency struct {
	P50 float64 `json:"p50"`
	P99 float64 `json:"p99"`
	Max float64 `json:"max"`
}

// Processing is a distribution of times for a batch.
type Processing struct {
	Latency
	// Histogram holds pairs of seconds and a count, shortest first.
	Histogram [][2]float64 `json:"histogram"`
}

// TakeRealTime replaces the meters that only a paced run can give with those of one.
func (m *Meters) TakeRealTime(paced *Meters) {
	m.Latency = paced.Latency
	m.LatencyBound = paced.LatencyBound
	m.Queued = paced.Queued
	m.CPUUse = paced.CPUUse
	m.Processing = paced.Processing
	m.MissProbability = paced.MissProbability
	m.Underruns = paced.Underruns
	m.Overruns = paced.Overruns
}

// BoundLatency replaces any latency with a lower bound.
func (m *Meters) BoundLatency(seconds float64) {
	m.Latency = nil
	m.LatencyBound = &seconds
}

// CheckLatency takes the delay of a paced run's slowest path. If the run ended before an item
// could have come that way, the delay becomes a lower bound.
func (m *Meters) CheckLatency(delay float64) {
	const tolerance = 0.95 // for rates that depend on the data
	endedTooSoon := m.Latency == nil && m.Seconds < 2*delay
	missedThePath := m.Latency != nil && m.Latency.Max < tolerance*delay
	if endedTooSoon || missedThePath {
		m.BoundLatency(delay)
	}
}

// TakeGrowth sets each counter that now has to its growth since before, and each block's
// reading to its value now.
func (m *Meters) TakeGrowth(now, before *Meters) {
	for _, meter := range AllMeters {
		if meter.count == nil || *meter.count(now) == nil {
			continue
		}
		earlier, _ := meter.Read(before)
		growth := **meter.count(now) - int64(earlier)
		*meter.count(m) = new(max(growth, 0))
	}
	m.BlockMeters = maps.Clone(now.BlockMeters)
	for key, published := range m.BlockMeters {
		if published.Counter {
			published.Value -= before.BlockMeters[key].Value
			m.BlockMeters[key] = published
		}
	}
}

// TakeLosses takes what a front end dropped. A device's own overruns and underruns replace
// those of the simulated converters.
func (m *Meters) TakeLosses(frontEnd *Meters) {
	m.LostSamples = frontEnd.LostSamples
	m.Gaps = frontEnd.Gaps
	m.LossEstimated = frontEnd.LossEstimated
	m.Overruns = cmp.Or(frontEnd.Overruns, m.Overruns)
	m.Underruns = cmp.Or(frontEnd.Underruns, m.Underruns)
}

// FellBehind reports whether a converter was not kept up with.
func FellBehind(m *Meters) bool {
	return m.Overruns != nil && m.Underruns != nil && *m.Overruns+*m.Underruns > 0
}
