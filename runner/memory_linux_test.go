//go:build !race

package runner

import (
	"bytes"
	"fmt"
	"runtime/debug"
	"testing"
)

// residentBytes asks the kernel how much of the program's own memory is in use.
func residentBytes(t *testing.T) int64 {
	t.Helper()
	debug.FreeOSMemory()
	rollup := mustRead(t, "/proc/self/smaps_rollup")
	_, rest, _ := bytes.Cut(rollup, []byte("Anonymous:"))
	var kibibytes int64
	if _, err := fmt.Sscan(string(rest), &kibibytes); err != nil {
		t.Fatal(err)
	}
	return kibibytes << 10
}

func TestMemoryAgreesWithTheKernel(t *testing.T) {
	const slack = 2 << 20 // for the Go runtime's own allocations
	radio := load(t, "dbpsk-tx")
	for _, k := range []Knobs{{Scale: 300}, {Scale: 900}, {Scale: 300, Cores: 2}} {
		p := mustPlan(t, radio, k)
		var during int64
		streams := Streams{
			In:    bytes.NewReader([]byte("one packet")),
			RFOut: writerFunc(func([]byte) { during = residentBytes(t) }),
		}
		before := residentBytes(t)
		metered := mustRun(t, p, Options{Streams: streams, Unpaced: true}).Meters.MemoryBytes
		after := residentBytes(t)

		growth := during - before
		t.Logf("the meter says %d, and the kernel %d", metered, growth)
		if growth < metered-slack || growth > metered+slack {
			t.Errorf("%+v: the meter says %d, but the program grew by %d", k, metered, growth)
		}
		if kept := after - before; kept > slack {
			t.Errorf("%+v: the program kept %d bytes", k, kept)
		}
	}
}
