package results

import (
	"maps"
	"reflect"
	"testing"
)

func count(n int64) *int64 { return &n }

func TestTakeGrowthOfCounters(t *testing.T) {
	before := &Meters{PacketsSent: count(10), PacketsLost: count(3), Overruns: count(9)}
	now := &Meters{PacketsSent: count(25), PacketsGood: count(7), PacketsLost: count(2), MemoryBytes: 1}
	got := &Meters{Overruns: count(4), MemoryBytes: 64}
	got.TakeGrowth(now, before)

	want := &Meters{
		PacketsSent: count(15),
		PacketsGood: count(7), // it was not counted before
		PacketsLost: count(0), // a count that has fallen has not grown
		Overruns:    count(4), // it is not counted now
		MemoryBytes: 64,       // it is not a counter
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got.Summary(), want.Summary())
	}
	if *now.PacketsSent != 25 || *before.PacketsSent != 10 {
		t.Errorf("the totals became %d and %d", *before.PacketsSent, *now.PacketsSent)
	}
}

func TestTakeGrowthOfBlockMeters(t *testing.T) {
	before := &Meters{BlockMeters: map[string]BlockMeter{
		"rx.fixes": {Value: 40, Counter: true},
		"rx.snr":   {Value: 12, Unit: "dB"},
		"old.gain": {Value: 1},
	}}
	now := &Meters{BlockMeters: map[string]BlockMeter{
		"rx.fixes":  {Value: 100, Counter: true},
		"rx.snr":    {Value: -3, Unit: "dB"},
		"new.fixes": {Value: 5, Counter: true},
	}}
	var got Meters
	got.TakeGrowth(now, before)

	want := map[string]BlockMeter{
		"rx.fixes":  {Value: 60, Counter: true},
		"rx.snr":    {Value: -3, Unit: "dB"},
		"new.fixes": {Value: 5, Counter: true},
	}
	if !maps.Equal(got.BlockMeters, want) {
		t.Errorf("got %v, want %v", got.BlockMeters, want)
	}
	if total := now.BlockMeters["rx.fixes"].Value; total != 100 {
		t.Errorf("the total became %v", total)
	}
}
