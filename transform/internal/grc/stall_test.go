package grc_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform/internal/grnet"
)

var (
	randomGraphs = flag.Int("flowgraphs", 200, "how many random flowgraphs to run in GNU Radio")
	firstSeed    = flag.Uint64("seed", 0, "the seed of the first")
)

// An observation is what GNU Radio did with a flowgraph.
type observation struct {
	Refused, Stalls bool
	Sizes           map[string]int64
}

// A run of manyItems fills any of the buffers several times. Rates that differ by little may take mostItems.
const (
	manyItems = 1_000_000
	mostItems = 1_000_000_000
)

// observe runs each flowgraph until it stalls, or its sink has had some items.
func observe(t *testing.T, items int, flowgraphs ...string) []observation {
	t.Helper()
	dir := t.TempDir()
	script, _ := filepath.Abs(filepath.Join("testdata", "run.py"))
	args := []string{script, fmt.Sprint(items)}
	for i, text := range flowgraphs {
		args = append(args, filepath.Join(dir, fmt.Sprint(i, ".grc")))
		if err := os.WriteFile(args[len(args)-1], []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	observed := make([]observation, len(flowgraphs))
	lines := json.NewDecoder(bytes.NewReader(python(t, dir, args...)))
	for i := range observed {
		if err := lines.Decode(&observed[i]); err != nil {
			t.Fatal(err)
		}
	}
	return observed
}

// diagnose returns a flowgraph's report, and whether its routes' rates agree.
func diagnose(t *testing.T, text string) (report *diagnosis.Report, isConsistent bool) {
	t.Helper()
	network, err := networkOf(text)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	g, report, err := network.Diagnose(t.Context(), grnet.ThisMachine())
	if err != nil {
		t.Fatal(err)
	}
	analysis, err := sdf.Analyse(t.Context(), g.Dataflow())
	if err != nil {
		t.Fatal(err)
	}
	return report, analysis.Consistent()
}

// mended returns a flowgraph with the sizes that its findings ask for, or is empty if they ask for none that
// Minoutbuf can give.
func mended(text string, report *diagnosis.Report) string {
	for _, f := range report.Findings {
		isOther := f.Severity != diagnosis.Note && f.Minoutbuf == nil
		if isOther || strings.Contains(f.Remedy, "Snippet with") && f.Kind == diagnosis.Stall {
			return ""
		}
	}
	sizes := map[string]int64{}
	for _, f := range report.Findings {
		for output, items := range f.Minoutbuf {
			name, _, _ := strings.Cut(output, ":")
			sizes[name] = max(sizes[name], items)
		}
	}
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		name, _, _ := strings.Cut(strings.TrimPrefix(line, "- {name: "), ",")
		if sizes[name] > 0 {
			line = strings.NewReplacer("minoutbuf", "was", "maxoutbuf", "was").Replace(line)
			lines[i] = strings.Replace(line, "}, states", fmt.Sprintf(", minoutbuf: '%d'}, states", sizes[name]), 1)
		}
	}
	return strings.Join(lines, "\n")
}

func TestStallsAreGNURadios(t *testing.T) {
	var flowgraphs, remedies []string
	for i := range *randomGraphs {
		flowgraphs = append(flowgraphs, randomFlowgraph(*firstSeed+uint64(i)))
	}
	stalled, open := 0, 0
	for i, observed := range observe(t, manyItems, flowgraphs...) {
		report, isConsistent := diagnose(t, flowgraphs[i])
		fail := func(format string, args ...any) {
			t.Errorf("seed %d: %s\n%+v\n%s", *firstSeed+uint64(i), fmt.Sprintf(format, args...), report.Findings, flowgraphs[i])
		}
		if refused := report.Has(diagnosis.Fault, diagnosis.Setting); refused || observed.Refused {
			if refused != observed.Refused {
				fail("GNU Radio refused it: %t", observed.Refused)
			}
			continue
		}
		for _, q := range report.Queues {
			if q.Items != observed.Sizes[q.Output] {
				fail("%s has %d items, not %d", q.Output, observed.Sizes[q.Output], q.Items)
			}
		}
		predicted := !isConsistent || report.Has(diagnosis.Fault, diagnosis.Stall)
		if predicted && !observed.Stalls {
			observed = observe(t, mostItems, flowgraphs[i])[0]
		}
		if !predicted && report.Has(diagnosis.Undecided) {
			open++
			t.Logf("seed %d is undecided: %s", *firstSeed+uint64(i), report.Findings[len(report.Findings)-1].Message)
		} else if predicted != observed.Stalls {
			fail("GNU Radio stalled: %t", observed.Stalls)
		}
		if observed.Stalls {
			stalled++
		}
		if remedy := mended(flowgraphs[i], report); predicted && isConsistent && remedy != "" {
			remedies = append(remedies, remedy)
		}
	}
	t.Logf("of %d, %d stalled and %d were undecided; %d had a remedy", len(flowgraphs), stalled, open, len(remedies))
	if stalled < len(flowgraphs)/10 || open > len(flowgraphs)/50 {
		t.Error("too few stalled, or too many were undecided")
	}
	for i, observed := range observe(t, manyItems, remedies...) {
		if observed.Stalls || observed.Refused {
			t.Errorf("this still stalls:\n%s", remedies[i])
		}
	}
}

// viaPDUs returns a flowgraph whose packets become messages, gain a CRC, and become a stream again.
func viaPDUs(length int) string {
	text := drawn(
		"source analog_const_source_x type: byte, const: '0'",
		"pace blocks_throttle type: byte, samples_per_second: '2e7'",
		fmt.Sprintf("tag blocks_stream_to_tagged_stream type: byte, packet_len: '%d', len_tag_key: n", length),
		"pack pdu_tagged_stream_to_pdu type: byte, tag: n",
		"crc digital_crc32_async_bb check: 'False'",
		"unpack pdu_pdu_to_tagged_stream type: byte, tag: n",
		"sink blocks_null_sink type: byte",
		"source pace tag pack, unpack sink")
	text = strings.ReplaceAll(text, "}}\n", "}, states: {state: enabled}}\n")
	return headless + text + "- [pack, pdus, crc, in]\n- [crc, out, unpack, pdus]\nmetadata: {file_format: 1}\n"
}

func TestAPDUMustFitHalfABuffer(t *testing.T) {
	const fits = 65536/2 - 4
	flowgraphs := []string{viaPDUs(fits), viaPDUs(fits + 1)}
	for i, observed := range observe(t, manyItems, flowgraphs...) {
		report, _ := diagnose(t, flowgraphs[i])
		if predicted := report.Has(diagnosis.Fault, diagnosis.Stall); predicted != observed.Stalls || predicted != (i == 1) {
			t.Errorf("GNU Radio stalled: %t, and check found %+v", observed.Stalls, report.Findings)
		}
	}
}
