package grc_test

import (
	"fmt"
	"html"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/transform/internal/grc"
)

// xmlBlock returns a block in the format of GNU Radio 3.7. Its parameters are keys and values in turn.
func xmlBlock(id, name string, parameters ...string) string {
	text := "  <block>\n    <key>" + id + "</key>\n"
	parameters = append([]string{"id", name}, parameters...)
	for i := 0; i < len(parameters); i += 2 {
		const format = "    <param>\n      <key>%s</key>\n      <value>%s</value>\n    </param>\n"
		text += fmt.Sprintf(format, parameters[i], html.EscapeString(parameters[i+1]))
	}
	return text + "  </block>\n"
}

func xmlConnection(from, to string) string {
	return fmt.Sprintf("  <connection><source_block_id>%s</source_block_id><sink_block_id>%s</sink_block_id>"+
		"<source_key>0</source_key><sink_key>0</sink_key></connection>\n", from, to)
}

// oldReceiver has blocks of GNU Radio 3.6, and divides as Python 2 does.
var oldReceiver = "<?xml version='1.0' encoding='ISO-8859-1'?>\n<flow_graph>\n" +
	xmlBlock("options", "old") +
	xmlBlock("variable_slider", "rate", "value", "1000000 if 1 < 2 else 0") +
	xmlBlock("rtlsdr_source_c", "sdr", "sample_rate", "rate", "maxoutbuf", "0") +
	xmlBlock("gr_freq_xlating_fir_filter_xxx", "tune", "type", "ccc", "decim", "rate/240000",
		"taps", "gr.firdes.low_pass(1, rate, 1e5, 5e4, firdes.WIN_HANN)") +
	xmlBlock("blks2_wfm_rcv", "fm", "quad_rate", "250000", "audio_decimation", "5") +
	xmlBlock("gr_multiply_const_vxx", "volume", "type", "float", "_enabled", "2") +
	xmlBlock("wxgui_fftsink2", "show", "type", "float") +
	xmlBlock("unheard_of", "off", "_enabled", "False") +
	xmlBlock("blocks_message_strobe", "strobe") +
	xmlBlock("unheard_of", "listener") +
	xmlConnection("sdr", "tune") + xmlConnection("tune", "fm") + xmlConnection("fm", "volume") +
	xmlConnection("volume", "show") + xmlConnection("fm", "off") + xmlConnection("strobe", "listener") +
	"</flow_graph>\n"

func TestOldFlowgraph(t *testing.T) {
	g, notes := mustGraph(t, oldReceiver)
	got := fmt.Sprint(g.Name, ": ", ratesOf(g, "tune"), "; ", ratesOf(g, "fm"), "; ", g.Arcs[0].Consume.History)
	if want := "old: takes 4, gives 1 COMPLEX; takes 5, gives 1 REAL32; 40"; got != want || len(g.Arcs) != 3 {
		t.Errorf("got %q in %d arcs, want %q", got, len(g.Arcs), want)
	}
	if len(notes) != 1 || !strings.HasPrefix(notes[0], "1 message connection") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestXMLFaults(t *testing.T) {
	for text, want := range map[string]string{
		"<sdf3/>":                                                            "f.grc:1:1: this is not a GNU Radio Companion flowgraph",
		"<?xml version='1.0'?>":                                              "it has no elements",
		oldReceiver[:len(oldReceiver)/2]:                                     "not valid XML",
		strings.Replace(oldReceiver, "&lt;", "<", 1):                         "f.grc:18:",
		"<flow_graph><block><key>a</key></block></flow_graph>":               "this a has no name",
		"<flow_graph><connection/></flow_graph>":                             "this <connection> has no <source_block_id>",
		"<flow_graph>" + xmlConnection("a", "b") + "</flow_graph>":           "there is no block named a",
		"<!DOCTYPE a [<!ENTITY e SYSTEM 'f'>]><flow_graph>&e;":               "invalid character entity",
		strings.Repeat("<a>", 101):                                           "or of 100 levels",
		"<flow_graph>" + strings.Repeat("<a/>", 1_000_000) + "</flow_graph>": "limit of 1,000,000 elements",
	} {
		if _, _, err := graph(text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%.40q gave %.200v, want %q", text, err, want)
		}
	}
}

// FuzzReadXML holds that what is read can be given to GNU Radio as YAML, with the same variables.
func FuzzReadXML(f *testing.F) {
	f.Add(oldReceiver)
	f.Add("<flow_graph>" + xmlBlock("variable", "a", "value", "[1, 2]") + "</flow_graph>")
	f.Fuzz(func(t *testing.T, text string) {
		old, err := grc.Read(&source.File{Name: "f.grc", Text: text})
		if err != nil || !old.IsXML() {
			return
		}
		_, _ = old.Network(grc.Library{IsSealed: true}) // which must not panic
		converted, err := old.YAML()
		if err != nil {
			t.Fatal(err)
		}
		modern, err := grc.Read(&source.File{Name: "f.grc", Text: converted})
		if err == nil && len(modern.Variables()) != len(old.Variables()) {
			t.Errorf("%v became %v", old.Variables(), modern.Variables())
		}
	})
}
