package transform_test

import (
	"context"
	"encoding/xml"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/testenv"
	"github.com/crx-radio/crx/transform"
)

const flowgraph = `
options: {parameters: {id: demo}}
blocks:
- {name: rate, id: variable, parameters: {value: 1.2e6}}
- {name: down, id: variable, parameters: {value: int(rate / 300e3)}}
- {name: down, id: variable, parameters: {value: '7'}, states: {state: disabled}}
- {name: taps, id: variable, parameters: {value: "__import__('os').abort()"}}
- {name: source, id: analog_sig_source_x, parameters: {type: complex}}
- {name: skipped, id: unheard_of, parameters: {}, states: {state: bypassed}}
- {name: filter, id: fir_filter_xxx, parameters: {type: ccf, decim: down, taps: taps}}
- {name: keep, id: blocks_keep_one_in_n, parameters: {type: complex, n: '4'}}
- {name: there, id: virtual_sink, parameters: {stream_id: s}}
- {name: here, id: virtual_source, parameters: {stream_id: s}}
- {name: add, id: blocks_add_xx, parameters: {type: complex}}
- {name: frames, id: blocks_stream_to_vector, parameters: {type: complex, num_items: 2**3, vlen: '1'}}
- {name: show, id: qtgui_vector_sink_f, parameters: {}}
- {name: off, id: unheard_of, parameters: {}, states: {state: false}}
connections:
- [source, '0', skipped, '0']
- [skipped, '0', filter, '0']
- [source, '0', keep, '0']
- [keep, '0', there, '0']
- [here, '0', add, '1']
- [filter, '0', add, '0']
- [add, '0', frames, '0']
- [add, '0', off, '0']
- [frames, '0', show, '0']
- [show, freq, source, cmd]
`

func analysed(text string, o transform.Options) (*transform.Radio, error) {
	spec, err := transform.Read("flow.GRC", []byte(text), o)
	if err != nil {
		return nil, err
	}
	return spec.Radio(context.Background())
}

func TestFlowgraphRates(t *testing.T) {
	r, err := analysed(flowgraph, transform.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(r.Analysis.Repetition, r.Flow.Arcs[5].Item); got != "[32 8 8 8 1 1] [8]COMPLEX" {
		t.Errorf("got %s", got)
	}
	r, err = analysed(flowgraph, transform.Options{Set: map[string]string{"rate": "1.5e6"}})
	if err != nil || !strings.Contains(fmt.Sprint(r.Fault()), "->add:") {
		t.Errorf("the join was not named: %v", err)
	}
}

func TestFlowgraphMessages(t *testing.T) {
	unknown := strings.Replace(flowgraph, "blocks_keep_one_in_n", "mine", 1)
	for text, want := range map[string]string{
		unknown:                    "--mapping",
		"<?xml version='1.0'?><f>": "not valid XML",
		strings.Replace(flowgraph, "decim: down", "decim: len(taps)", 1): "cannot work out decim of filter",
		strings.Replace(flowgraph, "1.2e6", "down", 1):                   "defined by itself",
	} {
		if _, err := analysed(text, transform.Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	mapping := filepath.Join(t.TempDir(), "m.yaml")
	if err := os.WriteFile(mapping, []byte("grc:\n  mine: {consume: n}"), 0o600); err != nil {
		t.Fatal(err)
	}
	if r, err := analysed(unknown, transform.Options{Mappings: []string{mapping}}); err != nil || r.Fault() != nil {
		t.Errorf("with a mapping: %v", err)
	}
}

func TestGNURadiosExamples(t *testing.T) {
	const examples = "/usr/share/gnuradio/examples"
	if _, err := os.Stat(examples); err != nil {
		testenv.Missing(t, "the examples of Debian's gnuradio")
	}
	decided := 0
	var faulty []string
	err := filepath.WalkDir(examples, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".grc" {
			return err
		}
		spec, err := transform.Load(path, transform.Options{})
		if err != nil {
			return err
		}
		r, report, err := spec.Diagnose(t.Context())
		if strings.Contains(fmt.Sprint(err), "no enabled stream connections") {
			return nil
		}
		switch {
		case err != nil:
			return err
		case r.Fault() != nil || report.Has(diagnosis.Fault) || report.Has(diagnosis.Refusal):
			faulty = append(faulty, filepath.Base(path))
		case !report.Has(diagnosis.Undecided):
			decided++
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	// That one sends a repetition code to a decoder that does nothing, and does stall in GNU Radio.
	if decided < 150 || fmt.Sprint(faulty) != "[fecapi_tagged_decoders.grc]" {
		t.Errorf("%d have no fault, and these have one: %v", decided, faulty)
	}
}

func exported(t *testing.T, name, format string) (string, []string) {
	t.Helper()
	spec, err := transform.Load(name, transform.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := spec.Radio(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	e := transform.Export{Radio: r, Scale: 2}
	if err := e.Write(&text, format); err != nil {
		t.Fatal(err)
	}
	return text.String(), e.Missing(format)
}

func TestExportedKnobsStayKnobs(t *testing.T) {
	text, missing := exported(t, "dbpsk-tx", "grc")
	set := map[string]string{"samples_per_symbol": "8", "payload_bytes": "100"}
	r, err := analysed(text, transform.Options{Set: set})
	if err != nil || missing != nil {
		t.Fatal(err, missing)
	}
	// A packet is 116 bytes, of 8 symbols, of 8 samples.
	if q := r.Analysis.Repetition; fmt.Sprint(q[0], q[len(q)-1]) != "100 7424" {
		t.Errorf("got %v", q)
	}
}

func TestModelJoinsEveryActor(t *testing.T) {
	text, missing := exported(t, "dbpsk-link", "ptolemy")
	var model struct {
		Entities []struct {
			Name string `xml:"name,attr"`
		} `xml:"entity"`
	}
	if err := xml.Unmarshal([]byte(text), &model); err != nil || len(missing) != 4 || len(model.Entities) < 17 {
		t.Fatal(err, missing)
	}
	for _, e := range model.Entities {
		if !strings.Contains(text, `<link port="`+e.Name+".") {
			t.Errorf("%s has no link", e.Name)
		}
	}
	if strings.Count(text, `port="add_0.plus"`) != 2 || strings.Count(text, "has no counterpart") != 4 {
		t.Error(text)
	}
}
