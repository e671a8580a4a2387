package grc_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/transform/internal/grc"
)

func resized(saved string, sizes ...diagnosis.Size) (string, []string, error) {
	file, err := source.Decode("f.grc", []byte(saved))
	if err != nil {
		return "", nil, err
	}
	f, err := grc.Read(file)
	if err != nil {
		return "", nil, err
	}
	text, notes, err := f.WithBuffers([]byte(saved), sizes)
	return string(text), notes, err
}

const unsized = `# café
blocks:
- name: a
  id: analog_sig_source_x
  parameters:
    maxoutbuf: 2 * 512 if True
      else 0 # folded
    minoutbuf: "0"
    type: float
- name: b
  id: blocks_abs_xx
  parameters:
    type: float
- {name: c, id: blocks_copy, parameters: {type: float}}
- {name: d, id: blocks_head, parameters: {type: float}}
- {name: e, id: blocks_null_sink}
connections: [[a, '0', b, '0'], [b, '0', c, '0'], [c, '0', d, '0'], [d, '0', e, '0']]
`

const sized = `# café
blocks:
- name: crx_buffers
  id: snippet
  parameters: {section: main_after_init, priority: '-1000', code: "self.c.set_max_output_buffer(0, 2048)"}
  states: {coordinate: [200, 8], rotation: 0, state: enabled}
- name: a
  id: analog_sig_source_x
  parameters:
    maxoutbuf: '0' # folded
    minoutbuf: '32768'
    type: float
- name: b
  id: blocks_abs_xx
  parameters:
    maxoutbuf: '1024'
    type: float
- {name: c, id: blocks_copy, parameters: {type: float}}
- {name: d, id: blocks_head, parameters: {maxoutbuf: '4096', type: float}}
- {name: e, id: blocks_null_sink}
connections: [[a, '0', b, '0'], [b, '0', c, '0'], [c, '0', d, '0'], [d, '0', e, '0']]
`

var newSizes = []diagnosis.Size{
	{Block: "a", Items: 32768},
	{Block: "b", Items: 1024, Lowers: true},
	{Block: "c", Items: 2048, Lowers: true, ByPortOnly: true},
	{Block: "d", Items: 4096, Lowers: true},
}

func TestOnlyTheSettingsChange(t *testing.T) {
	ways := map[string]func(string) string{
		"plain":        func(s string) string { return s },
		"Windows":      func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		"in code page": func(s string) string { return strings.ReplaceAll(s, "é", "\xe9") },
	}
	for way, save := range ways {
		for _, before := range []string{unsized, sized} {
			got, notes, err := resized(save(before), newSizes...)
			if diff := cmp.Diff(save(sized), got); diff != "" || err != nil || len(notes) != 1 {
				t.Errorf("%s: %v, with notes %q\n%s", way, err, notes, diff)
			}
		}
	}
}

func TestWrittenSizesAreReadBack(t *testing.T) {
	report, _ := diagnose(t, sized)
	got := map[string]int64{}
	for _, q := range report.Queues {
		got[q.Output] = q.Items
	}
	if diff := cmp.Diff(map[string]int64{"a:0": 32768, "b:0": 1024, "c:0": 2048, "d:0": 4096}, got); diff != "" {
		t.Error(diff)
	}
}

func TestXMLIsResized(t *testing.T) {
	got, notes, err := resized(oldReceiver,
		diagnosis.Size{Block: "sdr", Items: 512, Lowers: true},
		diagnosis.Size{Block: "fm", Items: 1024, Lowers: true},
		diagnosis.Size{Block: "tune", Items: 1024, Lowers: true, ByPortOnly: true})
	want := strings.NewReplacer(
		xmlBlock("rtlsdr_source_c", "sdr", "sample_rate", "rate", "maxoutbuf", "0"),
		xmlBlock("rtlsdr_source_c", "sdr", "sample_rate", "rate", "maxoutbuf", "512"),
		xmlBlock("blks2_wfm_rcv", "fm", "quad_rate", "250000", "audio_decimation", "5"),
		xmlBlock("blks2_wfm_rcv", "fm", "quad_rate", "250000", "audio_decimation", "5", "maxoutbuf", "1024"),
	).Replace(oldReceiver)
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Error(err, diff)
	}
	if len(notes) != 1 || !strings.Contains(notes[0], "tune cannot be set") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestASharedValueIsNotChanged(t *testing.T) {
	const shared = "blocks:\n- {name: a, id: x, parameters: &p {maxoutbuf: '0'}}\n- {name: b, id: x, parameters: *p}\n"
	if text, _, err := resized(shared, diagnosis.Size{Block: "a", Items: 512, Lowers: true}); err == nil {
		t.Errorf("it wrote\n%s", text)
	}
}
