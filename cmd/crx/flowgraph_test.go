package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/testenv"
)

// runIn runs a program in a folder, and returns its exit status and all that it printed.
func runIn(t *testing.T, dir string, command ...string) (status int, output string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "HOME="+dir) // where GNU Radio keeps its caches
	printed, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	return cmd.ProcessState.ExitCode(), string(printed)
}

func writeIn(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// Each of these files gives its right result on its first line.
func TestSharedFlowgraphCases(t *testing.T) {
	const onEngine = " --engine gnuradio --duration 200ms"
	tests := []struct {
		command, file string
		status        int
		output        string
	}{
		{"check", "big-packet", 1, `(?s)tagger:0->pack:0 +COMPLEX +12,000.*set Minoutbuf of tagger`},
		{"check", "big-packet-fixed", 0, `no fault found`},
		{"check", "card-starved", 1, `inconsistent: sdr delivers 32,000 items a second to card, which takes 44,100`},
		{"check", "clock-sync-guess", 3, `sync locks to a rate 0.1% from its first guess`},
		{"check", "display-join", 1, `scope takes its inputs in step, and they come at rates 4:1`},
		{"check", "frame-bypass", 1, `(?s)least live.*must hold 200,000 items .* pace:0 65,536`},
		{"check", "int-cast", 0, `few:0->end:0 +COMPLEX +1 `},
		{"check", "item-mismatch", 2, `vec:0 gives items of \[64\]COMPLEX`},
		{"check", "long-filter", 0, `pace:0->narrow:0 .* 11,999`},
		{"check", "loop", 1, `GNU Radio refuses any loop of streams`},
		{"check", "missing-branch", 3, `mymod_decoder: \{consume: FILL_IN\}`},
		{"check", "selector-rates", 0, `arrive at rates 4:1`},
		{"check", "slow-bits", 0, `54.6 s in src:0, 54.6 s in diff:0, 13.7 s in sym:0`},
		{"check", "throttle-and-radio", 0, `pace and tx both keep time, so tx will underrun`},
		{"check", "two-clocks", 0, `sdr and card keep separate time, and will drift`},
		{"check", "unlimited-outputs", 0, `Maxoutbuf does nothing for src or sym`},
		{"run" + onEngine, "big-packet", 1, `stalls: pack needs 12,000 items`},
		{"run --scale 512" + onEngine, "big-packet-fixed", 0, `tagger:0->pack:0 +32768`},
		{"run" + onEngine, "card-starved", 0, `[1-9]\d* underruns?`},
		{"run" + onEngine, "display-join", 1, `stalls: scope waits on input 1`},
		{"run --baseline" + onEngine, "frame-bypass", 1, `stalls: cmp waits on input 0`},
		{"run" + onEngine, "missing-branch", 2, `mymod_decoder`},
		{"run" + onEngine, "missing-source", 0, `simulated +sdr`},
		{"sweep --dir s --scales 8192,16384 --repeats 1" + onEngine, "big-packet", 1, `Failed at scale 8192: .* stalls: pack`},
		{"tune --max-latency 100ms" + onEngine, "big-packet", 0, `(?s)8192.* stalls: pack.*its goals at scale 16384`},
		{"tune --max-latency 100ms --scales 4" + onEngine, "slow-bits", 1, `(?s)src:0->diff:0 +3.4. s +one page.*is the floor`},
	}
	for _, test := range tests {
		t.Run(test.command+" "+test.file, func(t *testing.T) {
			if strings.Contains(test.command, onEngine) {
				testenv.GNURadio(t)
			}
			path := testenv.Shared(t, "cases/flowgraphs/"+test.file+".grc")
			status, output := runIn(t, t.TempDir(), append(strings.Fields("crx "+test.command), path)...)
			if status != test.status || !regexp.MustCompile(test.output).MatchString(output) {
				t.Errorf("status %d, after\n%s", status, output)
			}
		})
	}
}

// timeAStep is a snippet that turns the source on, and prints how many items the probe takes before it sees that.
const timeAStep = `import os, time
time.sleep(1)
before = self.probe.nitems_read(0)
self.source.set_offset(1)
while self.probe.level() < 0.5: time.sleep(0.001)
print('items', self.probe.nitems_read(0) - before, flush=True)
os._exit(0)`

// chainOf returns a flowgraph of some blocks in a row, between a source and a probe that takes 48,000 items a second.
func chainOf(sourceType string, blocks ...string) string {
	all := append([]string{"source analog_const_source_x const: '0', type: " + sourceType}, blocks...)
	all = append(all, "pace blocks_throttle type: float, samples_per_second: '48000'", "probe blocks_probe_signal_x type: float")
	const states = "states: {state: enabled}"
	text := "options: {parameters: {id: radio, generate_options: no_gui, run_options: run}, " + states + "}\nblocks:\n"
	text += fmt.Sprintf("- {name: timer, id: snippet, parameters: {section: main_after_start, code: %q}, %s}\n", timeAStep, states)
	connections, previous := "connections:\n", ""
	for _, line := range all {
		words := strings.SplitN(line, " ", 3)
		text += fmt.Sprintf("- {name: %s, id: %s, parameters: {%s}, %s}\n", words[0], words[1], words[2], states)
		if previous != "" {
			connections += fmt.Sprintf("- [%s, '0', %s, '0']\n", previous, words[0])
		}
		previous = words[0]
	}
	return text + connections + "metadata: {file_format: 1}\n"
}

// stepLatency compiles and runs a flowgraph without crx, and returns the seconds of signal that a step takes to pass.
func stepLatency(t *testing.T, dir, file string) float64 {
	t.Helper()
	if status, output := runIn(t, dir, testenv.Program(t, "grcc", "gnuradio"), "-o", ".", file); status != 0 {
		t.Fatal(output)
	}
	_, output := runIn(t, dir, "timeout", "30", testenv.GNURadio(t), "radio.py")
	match := regexp.MustCompile(`items (\d+)`).FindStringSubmatch(output)
	if match == nil {
		t.Fatal(output)
	}
	items, _ := strconv.ParseFloat(match[1], 64)
	return items / 48000
}

func TestWrittenFlowgraphsMeetTheirGoalsAlone(t *testing.T) {
	testenv.GNURadio(t)
	tests := map[string]struct {
		flowgraph string
		goal      float64
	}{
		"blocks that ignore their settings": {goal: 0.2, flowgraph: chainOf("byte",
			"symbols digital_chunks_to_symbols_xx in_type: byte, out_type: float, symbol_table: '[0, 1]', dimension: '1'",
			"copy blocks_copy type: float")},
		"an interpolator": {goal: 0.4, flowgraph: chainOf("float",
			"gain blocks_multiply_const_vxx type: float, const: '1.0', maxoutbuf: '0'",
			"up interp_fir_filter_xxx type: fff, interp: '6', taps: '[1] * 6'")},
		"a hierarchical block": {goal: 0.15, flowgraph: chainOf("float",
			"fm analog_frequency_modulator_fc sensitivity: '0.1'",
			"receiver analog_fm_demod_cf chan_rate: '192000', audio_decim: '4', deviation: '3000'")},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			writeIn(t, dir, "radio.grc", test.flowgraph)
			goal := fmt.Sprint(test.goal, "s")
			status, output := runIn(t, dir, "crx", "tune", "radio.grc", "--max-latency", goal, "--write", "tuned.grc",
				"--duration", "100ms")
			if status != 0 {
				t.Fatal(output)
			}
			before, after := stepLatency(t, dir, "radio.grc"), stepLatency(t, dir, "tuned.grc")
			t.Logf("a step took %.3f s, and now takes %.3f s", before, after)
			if after > test.goal || before < test.goal {
				t.Errorf("the goal was %s:\n%s", goal, output)
			}
		})
	}
}

func TestTheEngineImportsOnlyWhatAFlowgraphNames(t *testing.T) {
	testenv.GNURadio(t)
	dir := t.TempDir()
	for _, module := range []string{"signal", "json", "scipy", "sitecustomize"} {
		writeIn(t, dir, module+".py", "open('ran', 'w')")
	}
	writeIn(t, dir, "mine.py", "GAIN = 2.0")
	const imports = "blocks:\n- {name: i, id: import, parameters: {imports: import mine}, states: {state: enabled}}\n"
	flowgraph := chainOf("float", "gain blocks_multiply_const_vxx type: float, const: mine.GAIN")
	writeIn(t, dir, "radio.grc", strings.Replace(flowgraph, "blocks:\n", imports, 1))

	status, output := runIn(t, dir, "env", "PYTHONPATH=:.", "crx", "run", "radio.grc", "--engine", "gnuradio",
		"--duration", "400ms", "--deadline", "1ns", "--json")
	if _, err := os.Stat(filepath.Join(dir, "ran")); status != 0 || err == nil {
		t.Fatalf("status %d, and a module of the folder was run: %t\n%s", status, err == nil, output)
	}
	var reading struct {
		Meters struct {
			Missed float64 `json:"miss_probability"`
		}
	}
	if err := json.Unmarshal([]byte(output[strings.Index(output, "{"):]), &reading); err != nil || reading.Meters.Missed != 1 {
		t.Errorf("every batch should miss a deadline of 1 ns: %v\n%s", err, output)
	}
}
