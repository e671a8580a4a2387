package soapy

import "testing"

func TestQuantityCheck(t *testing.T) {
	ranges := []span{{Min: 250e3, Max: 250e3}, {Min: 1e6, Max: 3e6}}
	tests := []struct {
		name string
		rate float64
		ok   bool
	}{
		{name: "the single value", rate: 250e3, ok: true},
		{name: "the lower end", rate: 1e6, ok: true},
		{name: "inside", rate: 2e6, ok: true},
		{name: "the upper end", rate: 3e6, ok: true},
		{name: "below by rounding", rate: 1e6 - 1e-6, ok: true},
		{name: "above by rounding", rate: 3e6 + 1e-6, ok: true},
		{name: "below", rate: 249_999},
		{name: "between", rate: 500e3},
		{name: "above", rate: 3_000_001},
	}
	for _, test := range tests {
		err := rate.check(test.rate, ranges)
		if (err == nil) != test.ok {
			t.Errorf("%s: got error %v; want success to be %v", test.name, err, test.ok)
		}
	}
}

func TestRefusalListsEveryRange(t *testing.T) {
	err := rate.check(500e3, []span{{Min: 250e3, Max: 250e3}, {Min: 1e6, Max: 3e6}})
	wantError(t, err, "a rate of 500 kS/s is outside its range, 250 kS/s, 1 MS/s to 3 MS/s\n  give one with --rate")
}

func TestNoRangesAllowAnything(t *testing.T) {
	if err := frequency.check(1e12, nil); err != nil {
		t.Error(err)
	}
}
