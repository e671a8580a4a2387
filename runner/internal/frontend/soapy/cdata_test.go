package soapy

import (
	"maps"
	"slices"
	"testing"
)

func cString(text string) *byte {
	return &append([]byte(text), 0)[0]
}

func cStrings(texts ...string) **byte {
	var list []*byte
	for _, text := range texts {
		list = append(list, cString(text))
	}
	return &list[0]
}

func TestGoString(t *testing.T) {
	for _, want := range []string{"", "A", "LNA – wide"} {
		if got := goString(cString(want)); got != want {
			t.Errorf("got %q; want %q", got, want)
		}
	}
	if got := goString(nil); got != "" {
		t.Errorf("nil became %q", got)
	}
}

func TestGoMap(t *testing.T) {
	args := kwargs{size: 2, keys: cStrings("driver", "serial"), values: cStrings("rtlsdr", "")}
	want := map[string]string{"driver": "rtlsdr", "serial": ""}
	if got := args.goMap(); !maps.Equal(got, want) {
		t.Errorf("got %v; want %v", got, want)
	}
	if got := (kwargs{}).goMap(); len(got) != 0 {
		t.Errorf("no arguments became %v", got)
	}
}

func TestStringsAreCopiedBeforeTheyAreFreed(t *testing.T) {
	var freed uint64
	lib := &library{clearStrings: func(list ***byte, n uint64) {
		***list = '?' // spoil the first string, as freeing it might
		freed += n
	}}
	got := lib.takeStrings(cStrings("RX", "TX"), 2)
	if !slices.Equal(got, []string{"RX", "TX"}) || freed != 2 {
		t.Errorf("got %q and freed %d; want RX and TX, both freed", got, freed)
	}
}
