package runner

import (
	"bytes"
	"context"
	"math/big"
	"os"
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

func inGNURadio(t *testing.T, r *transform.Radio) *transform.Radio {
	t.Helper()
	testenv.GNURadio(t)
	twin, err := OnEngine(context.Background(), r, GNURadio)
	if err != nil {
		t.Fatal(err)
	}
	return twin
}

func TestExportsCompileAndCarryAFile(t *testing.T) {
	python, dir, data := testenv.GNURadio(t), t.TempDir(), randomBytes(10_001)
	run := func(args ...string) {
		cmd := exec.Command("timeout", append([]string{"60"}, args...)...)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", args, err, out)
		}
	}
	files := map[string][]byte{"sent": data}
	for _, name := range []string{"dbpsk-tx", "dbpsk-rx", "dbpsk-link"} {
		var text bytes.Buffer
		if err := (transform.Export{Radio: load(t, name), Scale: 2}).Write(&text, "grc"); err != nil {
			t.Fatal(err)
		}
		files[name+".grc"] = text.Bytes()
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	run("grcc", "-o", ".", "dbpsk-tx.grc", "dbpsk-rx.grc", "dbpsk-link.grc")
	run(python, "dbpsk_link.py", "--in-file", "sent", "--out-file", "linked")
	run(python, "dbpsk_tx.py", "--in-file", "sent", "--rf-out-file", "air")
	run(python, "dbpsk_rx.py", "--rf-in-file", "air", "--out-file", "heard")
	for _, name := range []string{"linked", "heard"} {
		if got, err := os.ReadFile(filepath.Join(dir, name)); !bytes.Equal(got, data) {
			t.Errorf("%s has %d bytes, %v", name, len(got), err)
		}
	}
}

func TestGNURadioEngineMeters(t *testing.T) {
	twin, data := inGNURadio(t, load(t, "dbpsk-link")), randomBytes(5000)
	var memory []int64
	for _, scale := range []int{1, 32} {
		p, err := NewPlan(twin, Knobs{Scale: scale})
		if err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		r, err := p.Run(context.Background(), Options{Streams: Streams{In: bytes.NewReader(data), Out: &out}, Duration: time.Minute})
		if err != nil {
			t.Fatal(err)
		}
		m := r.Meters
		if !bytes.Equal(out.Bytes(), data) || *m.PacketsGood != 20 || m.SinkItems != 5000 || m.Latency == nil || m.ComputeLatency <= 0 || m.MemoryBytes < p.MemoryBytes {
			t.Errorf("scale %d gave %d bytes and %+v", scale, out.Len(), m)
		}
		memory = append(memory, m.MemoryBytes)
	}
	if memory[1] < 16*memory[0] {
		t.Errorf("the buffers took %v bytes", memory)
	}
}

func TestFlowgraphRatesAreGNURadios(t *testing.T) {
	for _, example := range []string{
		"filter/resampler_demo", "analog/fm_tx", "blocks/stream_mux_demo", "blocks/stream_demux_demo", "digital/equalizers/linear_equalizer_compare",
	} {
		testenv.GNURadio(t)
		ours := load(t, "/usr/share/gnuradio/examples/"+example+".grc")
		theirs := inGNURadio(t, &transform.Radio{Spec: ours.Spec, Knobs: ours.Knobs})
		mine, _ := ours.Analysis.Traffic()
		measured, _ := theirs.Analysis.Traffic()
		component, _ := ours.Flow.Components()
		ratios, matched := map[int]*big.Rat{}, 0
		for i, arc := range ours.Flow.Arcs {
			output, _, _ := strings.Cut(arc.Name, "->")
			k := slices.IndexFunc(theirs.Flow.Arcs, func(a *flow.Arc) bool { return strings.HasPrefix(a.Name, output+"->") })
			if k < 0 {
				continue // GNU Radio has opened this block, or it was replaced
			}
			ratio := big.NewRat(mine[i], measured[k])
			if matched++; ratios[component[arc.From]] == nil {
				ratios[component[arc.From]] = ratio
			}
			if ratio.Cmp(ratios[component[arc.From]]) != 0 || arc.Item.Bytes() != theirs.Flow.Arcs[k].Item.Bytes() {
				t.Errorf("%s: %s carries %d of %v, against %d of %v", example, arc.Name, mine[i], arc.Item, measured[k], theirs.Flow.Arcs[k].Item)
			}
		}
		if t.Log(example, matched, mine); matched < 3 {
			t.Errorf("%s: %d arcs were compared", example, matched)
		}
	}
}
