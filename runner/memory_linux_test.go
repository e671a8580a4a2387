//go:build !race

package runner

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"testing"
)

// resident asks the kernel how much of the program's own memory is in use.
func resident(t *testing.T) int64 {
	debug.FreeOSMemory()
	rollup, err := os.ReadFile("/proc/self/smaps_rollup")
	_, line, _ := bytes.Cut(rollup, []byte("Anonymous:"))
	var kibibytes int64
	if _, scanned := fmt.Sscan(string(line), &kibibytes); err != nil || scanned != nil {
		t.Fatal(err, scanned)
	}
	return kibibytes << 10
}

type writerFunc func()

func (f writerFunc) Write(data []byte) (int, error) {
	f()
	return len(data), nil
}

func TestMemoryAgreesWithTheKernel(t *testing.T) {
	const slack = 2 << 20 // for the Go runtime's own comings and goings
	r := load(t, "dbpsk-tx")
	for _, k := range []Knobs{{Scale: 300}, {Scale: 900}, {Scale: 300, Cores: 2}} {
		p, during := mustPlan(t, r, k), int64(0)
		before := resident(t)
		result, err := p.Run(context.Background(), Options{Unpaced: true, Streams: Streams{
			In: bytes.NewReader([]byte("one packet")), RFOut: writerFunc(func() { during = resident(t) }),
		}})
		if err != nil {
			t.Fatal(err)
		}
		metered, after := result.Meters.MemoryBytes, resident(t)
		if t.Logf("the meter says %d, and the kernel %d", metered, during-before); max(during-before-metered, metered-during+before, after-before) > slack {
			t.Errorf("%+v: the meter says %d; the program grew by %d, and kept %d", k, metered, during-before, after-before)
		}
	}
}
