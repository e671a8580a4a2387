package results

// A Tuning is how a front end is set, or was when it made a recording.
type Tuning struct {
	Name      string  `json:"name,omitempty"`
	Frequency float64 `json:"frequency_hz"`
	Rate      float64 `json:"rate"`
	// Gain is in dB; nil leaves it to the device.
	Gain    *float64 `json:"gain_db,omitempty"`
	Antenna string   `json:"antenna,omitempty"`
	// MTU is the most samples that a device moves in one call.
	MTU int `json:"mtu,omitempty"`
}

// Losses are what a front end dropped.
type Losses struct {
	Overruns, Underruns, Samples int64
	// Estimated says that some were counted by the wall clock, for want of timestamps.
	Estimated bool
	Gaps      []Gap
}

// A Gap is Count samples lost after the first At that got through.
type Gap struct {
	At    int64 `json:"at"`
	Count int64 `json:"count"`
}

// maxGaps keeps a measurement small, however often a front end drops samples.
const maxGaps = 100

// Add records count samples lost after the first at. It counts every gap, and lists the first ones.
func (l *Losses) Add(at, count int64) {
	l.Samples += count
	last := len(l.Gaps) - 1
	switch {
	case last >= 0 && l.Gaps[last].At == at:
		l.Gaps[last].Count += count
	case len(l.Gaps) < maxGaps:
		l.Gaps = append(l.Gaps, Gap{At: at, Count: count})
	}
}

// Same reports whether two tunings ask for one thing.
func (t Tuning) Same(other Tuning) bool {
	if t.Gain != nil && other.Gain != nil && *t.Gain == *other.Gain {
		t.Gain = other.Gain // == compares the pointers
	}
	return t == other
}
