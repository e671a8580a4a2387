package runner

import (
	"bytes"
	"context"
	"math/big"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/crx-radio/crx/internal/testenv"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

// inGNURadio returns a radio as the GNU Radio engine runs it.
func inGNURadio(t *testing.T, r *transform.Radio) *transform.Radio {
	t.Helper()
	testenv.GNURadio(t)
	adapted, err := OnEngine(context.Background(), r, GNURadio)
	if err != nil {
		t.Fatal(err)
	}
	return adapted
}

// runProgram runs a command in a folder.
func runProgram(t *testing.T, dir string, command ...string) {
	t.Helper()
	const mostSeconds = "60" // a flowgraph that misses the end of its input would run for ever
	cmd := exec.Command("timeout", append([]string{mostSeconds}, command...)...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command, err, out)
	}
}

func TestExportsCompileAndCarryAFile(t *testing.T) {
	python := testenv.GNURadio(t)
	dir := t.TempDir()
	payload := randomBytes(10_001)
	mustWrite(t, filepath.Join(dir, "sent"), payload)
	for _, name := range []string{"dbpsk-tx", "dbpsk-rx", "dbpsk-link"} {
		var flowgraph bytes.Buffer
		export := transform.Export{Radio: load(t, name), Scale: 2}
		if err := export.Write(&flowgraph, "grc"); err != nil {
			t.Fatal(err)
		}
		mustWrite(t, filepath.Join(dir, name+".grc"), flowgraph.Bytes())
	}

	runProgram(t, dir, "grcc", "-o", ".", "dbpsk-tx.grc", "dbpsk-rx.grc", "dbpsk-link.grc")
	runProgram(t, dir, python, "dbpsk_link.py", "--in-file", "sent", "--out-file", "linked")
	runProgram(t, dir, python, "dbpsk_tx.py", "--in-file", "sent", "--rf-out-file", "air")
	runProgram(t, dir, python, "dbpsk_rx.py", "--rf-in-file", "air", "--out-file", "heard")
	for _, name := range []string{"linked", "heard"} {
		if got := mustRead(t, filepath.Join(dir, name)); !bytes.Equal(got, payload) {
			t.Errorf("%s has %d bytes of %d", name, len(got), len(payload))
		}
	}
}

func TestGNURadioEngineMeters(t *testing.T) {
	const (
		payloadBytes = 5000
		packets      = 20
		crcBytes     = 4
		// GNU Radio rounds small buffers up, so 32 times the scale need take only half that much more.
		leastGrowth = 16
	)
	radio := inGNURadio(t, load(t, "dbpsk-link"))
	payload := randomBytes(payloadBytes)
	var memory []int64
	for _, scale := range []int{1, 32} {
		p := mustPlan(t, radio, Knobs{Scale: scale})
		var out bytes.Buffer
		streams := Streams{In: bytes.NewReader(payload), Out: &out}
		m := mustRun(t, p, Options{Streams: streams, Duration: time.Minute}).Meters
		if !bytes.Equal(out.Bytes(), payload) {
			t.Errorf("scale %d gave %d bytes", scale, out.Len())
		}
		if *m.PacketsGood != packets || m.SinkItems != payloadBytes {
			t.Errorf("scale %d counted %d packets and %d items", scale, *m.PacketsGood, m.SinkItems)
		}
		if m.Latency == nil || m.ComputeLatency <= 0 {
			t.Errorf("scale %d has a latency of %+v, and computes for %v", scale, m.Latency, m.ComputeLatency)
		}
		if m.BitsCompared == nil || *m.BitsCompared != 8*(payloadBytes+crcBytes*packets) || *m.BitErrors != 0 {
			t.Errorf("scale %d has %v errors in %v bits", scale, m.BitErrors, m.BitsCompared)
		}
		if m.MemoryBytes < p.MemoryBytes {
			t.Errorf("scale %d took %d bytes, but needs %d", scale, m.MemoryBytes, p.MemoryBytes)
		}
		memory = append(memory, m.MemoryBytes)
	}
	if memory[1] < leastGrowth*memory[0] {
		t.Errorf("the buffers took %v bytes", memory)
	}
}

func TestFlowgraphRatesAreGNURadios(t *testing.T) {
	testenv.GNURadio(t)
	for _, example := range []string{
		"filter/resampler_demo",
		"analog/fm_tx",
		"blocks/stream_mux_demo",
		"blocks/stream_demux_demo",
		"digital/equalizers/linear_equalizer_compare",
	} {
		t.Run(example, func(t *testing.T) {
			ours := load(t, "/usr/share/gnuradio/examples/"+example+".grc")
			theirs := inGNURadio(t, &transform.Radio{Spec: ours.Spec, Knobs: ours.Knobs})
			checkSameRates(t, ours, theirs)
		})
	}
}

// checkSameRates compares the arcs that two graphs have in common. Their iterations may differ
// in length, so the traffic need only be in one ratio throughout each connected component.
func checkSameRates(t *testing.T, ours, theirs *transform.Radio) {
	const leastCompared = 3 // fewer arcs would say little about their ratios
	ourTraffic, _ := ours.Analysis.Traffic()
	theirTraffic, _ := theirs.Analysis.Traffic()
	componentOf, _ := ours.Flow.Components()
	ratioByComponent := map[int]*big.Rat{}
	compared := 0
	for i, arc := range ours.Flow.Arcs {
		output, _, _ := strings.Cut(arc.Name, "->")
		fromSameOutput := func(a *flow.Arc) bool { return strings.HasPrefix(a.Name, output+"->") }
		j := slices.IndexFunc(theirs.Flow.Arcs, fromSameOutput)
		if j < 0 {
			continue // GNU Radio has opened this block, or it was replaced
		}
		compared++
		ratio := big.NewRat(ourTraffic[i], theirTraffic[j])
		component := componentOf[arc.From]
		if ratioByComponent[component] == nil {
			ratioByComponent[component] = ratio
		}
		theirItem := theirs.Flow.Arcs[j].Item
		if ratio.Cmp(ratioByComponent[component]) != 0 || arc.Item.Bytes() != theirItem.Bytes() {
			t.Errorf("%s carries %d of %v, against %d of %v",
				arc.Name, ourTraffic[i], arc.Item, theirTraffic[j], theirItem)
		}
	}
	t.Logf("compared %d arcs, of traffic %v", compared, ourTraffic)
	if compared < leastCompared {
		t.Errorf("only %d arcs were compared", compared)
	}
}
