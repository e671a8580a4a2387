package runner

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/crx-radio/crx/radios"
)

func TestBuffersFollowEquation61(t *testing.T) {
	r := load(t, "dbpsk-tx")
	for _, scale := range []int{1, 7, 512} {
		for i, b := range mustPlan(t, r, Knobs{Scale: scale}).Buffers {
			if want := []int{256, 272, 272, 2176, 4352, 4352}[i] * scale; b.Items != want || b.Bytes != int64((want+b.History)*b.ItemBytes) {
				t.Errorf("scale %d: %+v, want %d items", scale, b, want)
			}
		}
	}
	if _, err := NewPlan(r, Knobs{Scale: math.MaxInt64}); err == nil || !strings.Contains(err.Error(), "limit of 8 GiB") {
		t.Errorf("got %v", err)
	}
}

func TestVectorItemsAreNotRounded(t *testing.T) {
	for _, length := range []int{4000, 4096, 4097} {
		r := load(t, par(fmt.Sprintf("[%d]REAL32", length), "data.source (a!)", "gain (1, a?, b!)", "data.sink (b?)"))
		payload := randomReals(9 * length)
		if got, m := carry(t, r, Knobs{Scale: 4}, payload); !bytes.Equal(got, payload) || m.MemoryBytes != int64(2*4*4*length) {
			t.Errorf("[%d]REAL32: %d bytes out, %d of buffers", length, len(got), m.MemoryBytes)
		}
	}
}

func sameReals(t *testing.T, what string, got radios.Window, want []float32, tolerance float64) {
	t.Helper()
	if len(got.Reals()) != len(want) {
		t.Fatalf("%s: %d values, want %d", what, len(got.Reals()), len(want))
	}
	for i, x := range got.Reals() {
		if !(math.Abs(float64(x-want[i])) <= tolerance) {
			t.Fatalf("%s: [%d] = %v, want %v", what, i, x, want[i])
		}
	}
}

func TestBranchesRejoinAroundALongDelay(t *testing.T) {
	const held = 64_800
	r := load(t, par("REAL32", "data.source (a!)", "fan.out (a?, [b!, c!])", "delay (64800, c?, d!)", "add (b?, d?, e!)", "data.sink (e?)"))
	in := randomReals(3 * held)
	want := append([]float32(nil), in.Reals()...)
	for i := held; i < len(want); i++ {
		want[i] += in.Reals()[i-held]
	}
	for _, k := range everyKnob {
		got, _ := carry(t, r, k, in)
		sameReals(t, fmt.Sprint(k), got, want, 0)
	}
}

func TestFeedbackEqualsTheRecurrence(t *testing.T) {
	for _, delay := range []int{1, 5, 100} {
		r := load(t, par("REAL32", "data.source (a!)", "add (a?, f?, b!)", "fan.out (b?, [c!, d!])",
			fmt.Sprintf("delay (%d, d?, e!)", delay), "gain (0.5, e?, f!)", "data.sink (c?)"))
		in := randomReals(5003)
		want := append([]float32(nil), in.Reals()...)
		for i := delay; i < len(want); i++ {
			want[i] += 0.5 * want[i-delay]
		}
		for _, k := range everyKnob {
			got, _ := carry(t, r, k, in)
			sameReals(t, fmt.Sprint(delay, k), got, want, 0)
		}
	}
}

func TestUnconnectedPartsEndWithTheInput(t *testing.T) {
	r := load(t, par("REAL32", "data.source (a!)", "data.sink (a?)", "gaussian.noise (1, b!)", "discard (b?)"))
	in := randomReals(1000)
	if got, _ := carry(t, r, Knobs{Scale: 7}, in); !bytes.Equal(got, in) {
		t.Errorf("got %d bytes", len(got))
	}
}

func TestDriftingBranchesAreReported(t *testing.T) {
	r := load(t, par("BYTE", "data.source (a!)", "fan.out (a?, [b!, c!])", "packet.encoder (16, b?, d!)", "packet.decoder (16, d?, e!)",
		"test.first (c?, e?, f!)", "discard (f?)"))
	r.Flow.Nodes[2].Design.New = func() radios.Actor { return zeros{} } // no packet ever arrives
	_, err := mustPlan(t, r, Knobs{}).Run(context.Background(), Options{Unpaced: true})
	if err == nil || !strings.Contains(err.Error(), "jammed") {
		t.Errorf("got %v", err)
	}
}

type zeros struct{}

func (zeros) Fire(f *radios.Firing) error {
	clear(f.Out[0])
	return nil
}

func init() {
	radios.Register(radios.Block{
		Name: "test.first", Inputs: []radios.Port{{Name: "a"}, {Name: "b"}}, Outputs: []radios.Port{{Name: "out"}},
		Configure: func(radios.Config) (radios.Design, error) {
			return radios.Design{New: func() radios.Actor { return zeros{} }}, nil
		},
	})
}
