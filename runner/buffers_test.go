package runner

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/crx-radio/crx/radios"
)

// Equation 6.1 of Fayez 2013 gives an arc Γ·q·scale items.
func TestBuffersFollowEquation61(t *testing.T) {
	itemsAtScale1 := []int{256, 272, 272, 2176, 4352, 4352}
	radio := load(t, "dbpsk-tx")
	for _, scale := range []int{1, 7, 512} {
		for i, b := range mustPlan(t, radio, Knobs{Scale: scale}).Buffers {
			wantItems := itemsAtScale1[i] * scale
			wantBytes := int64((wantItems + b.History) * b.ItemBytes)
			if b.Items != wantItems || b.Bytes != wantBytes {
				t.Errorf("scale %d: %+v, want %d items and %d bytes", scale, b, wantItems, wantBytes)
			}
		}
	}
	_, err := NewPlan(radio, Knobs{Scale: math.MaxInt64})
	checkErrorSays(t, err, "limit of 8 GiB")
}

func TestVectorItemsAreNotRounded(t *testing.T) {
	const (
		arcs  = 2
		scale = 4
	)
	for _, length := range []int{4000, 4096, 4097} {
		item := fmt.Sprintf("[%d]REAL32", length)
		radio := load(t, par(item, "data.source (a!)", "gain (1, a?, b!)", "data.sink (b?)"))
		payload := randomReals(9 * length)
		got, m := carry(t, radio, Knobs{Scale: scale}, payload)
		if !bytes.Equal(got, payload) || m.MemoryBytes != int64(arcs*scale*length*realBytes) {
			t.Errorf("%s: %d bytes out, %d of buffers", item, len(got), m.MemoryBytes)
		}
	}
}

func TestBranchesRejoinAroundALongDelay(t *testing.T) {
	const delay = 64_800 // more than any of the buffers holds
	radio := load(t, par("REAL32",
		"data.source (a!)",
		"fan.out (a?, [b!, c!])",
		fmt.Sprintf("delay (%d, c?, d!)", delay),
		"add (b?, d?, e!)",
		"data.sink (e?)",
	))
	in := randomReals(3 * delay)
	want := slices.Clone(in.Reals())
	for i := delay; i < len(want); i++ {
		want[i] += in.Reals()[i-delay]
	}
	for _, k := range everyKnob {
		got, _ := carry(t, radio, k, in)
		sameReals(t, fmt.Sprint(k), got, want, 0)
	}
}

func TestFeedbackEqualsTheRecurrence(t *testing.T) {
	for _, delay := range []int{1, 5, 100} {
		radio := load(t, par("REAL32",
			"data.source (a!)",
			"add (a?, f?, b!)",
			"fan.out (b?, [c!, d!])",
			fmt.Sprintf("delay (%d, d?, e!)", delay),
			"gain (0.5, e?, f!)",
			"data.sink (c?)",
		))
		in := randomReals(5003)
		want := slices.Clone(in.Reals())
		for i := delay; i < len(want); i++ {
			want[i] += 0.5 * want[i-delay]
		}
		for _, k := range everyKnob {
			got, _ := carry(t, radio, k, in)
			sameReals(t, fmt.Sprint(delay, k), got, want, 0)
		}
	}
}

func TestUnconnectedPartsEndWithTheInput(t *testing.T) {
	radio := load(t, par("REAL32", "data.source (a!)", "data.sink (a?)", "gaussian.noise (1, b!)", "discard (b?)"))
	in := randomReals(1000)
	got, _ := carry(t, radio, Knobs{Scale: 7}, in)
	if !bytes.Equal(got, in) {
		t.Errorf("got %d bytes of %d", len(got), len(in))
	}
}

func TestDriftingBranchesAreReported(t *testing.T) {
	radio := load(t, par("BYTE",
		"data.source (a!)",
		"fan.out (a?, [b!, c!])",
		"packet.encoder (16, b?, d!)",
		"packet.decoder (16, d?, e!)",
		"test.first (c?, e?, f!)",
		"discard (f?)",
	))
	// With the encoder silenced no packet ever arrives, so the other branch fills up.
	const encoder = 2
	radio.Flow.Nodes[encoder].Design.New = newZeros
	_, err := mustPlan(t, radio, Knobs{}).Run(context.Background(), Options{Unpaced: true})
	checkErrorSays(t, err, "jammed")
}

// zeros is an actor that writes zeros, whatever it reads.
type zeros struct{}

func newZeros() radios.Actor { return zeros{} }

func (zeros) Fire(f *radios.Firing) error {
	clear(f.Out[0])
	return nil
}

// The block test.first joins two branches of any type of item.
func init() {
	radios.Register(radios.Block{
		Name:    "test.first",
		Inputs:  []radios.Port{{Name: "a"}, {Name: "b"}},
		Outputs: []radios.Port{{Name: "out"}},
		Configure: func(radios.Config) (radios.Design, error) {
			return radios.Design{New: newZeros}, nil
		},
	})
}
