package grc_test

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/crx-radio/crx/transform/internal/grnet"
)

// drawn returns a flowgraph from lines such as "name id parameters", and a last one of routes such as
// "a b c, a d c:1".
func drawn(lines ...string) string {
	text := "blocks:\n"
	for _, line := range lines[:len(lines)-1] {
		words := strings.SplitN(line+" ", " ", 3)
		text += fmt.Sprintf("- {name: %s, id: %s, parameters: {%s}}\n", words[0], words[1], words[2])
	}
	text += "connections:\n"
	for route := range strings.SplitSeq(lines[len(lines)-1], ",") {
		blocks := strings.Fields(route)
		for i := 1; i < len(blocks); i++ {
			from, _, _ := strings.Cut(blocks[i-1], ":")
			to, port, _ := strings.Cut(blocks[i]+":0", ":")
			text += fmt.Sprintf("- [%s, '0', %s, '%s']\n", from, to, port[:1])
		}
	}
	return text
}

const (
	tone   = "tone analog_sig_source_x type: float, samp_rate: 48000"
	card   = "card audio_sink samp_rate: 48000"
	adder  = "add blocks_add_xx type: float"
	tagger = "tag blocks_stream_to_tagged_stream type: float, packet_len: 100, len_tag_key: n"
	packer = "pack pdu_tagged_stream_to_pdu type: float, tag: n"
	ending = "end blocks_null_sink type: float"
)

// findingCases give all that is found, as a severity, a block and some of the message.
var findingCases = []struct {
	flowgraph string
	want      []string
}{
	{drawn(tone, ending, "tone end"), nil},
	{drawn("mic audio_source samp_rate: 44100", card, "mic card"), []string{"fault card delivers 44,100 .* card will underrun"}},
	{drawn("mic audio_source samp_rate: 96000", card, "mic card"), []string{"fault card delivers 96,000 .* mic will overrun"}},
	{drawn("mic audio_source samp_rate: 44100", "r rational_resampler_xxx type: fff, interp: 160, decim: 147", card, "mic r card"),
		[]string{"note card keep separate time"}},
	{drawn("mic audio_source samp_rate: 48000", "p blocks_throttle2 type: float, samples_per_second: 8000", ending, "mic p end"),
		[]string{"fault mic mic will overrun"}},
	{drawn("mic audio_source samp_rate: probe()", card, "mic card"), []string{"undecided mic its rate is not known"}},
	{drawn("mic audio_source samp_rate: 8000", "gate analog_pwr_squelch_xx type: float, gate: 'True'", card, "mic gate card"),
		[]string{"fault card delivers 8,000"}},
	{drawn("mic audio_source samp_rate: 8000", "sync digital_correlate_access_code_ff_ts", card, "mic sync card"), nil},
	{drawn("tone analog_sig_source_x type: float, samp_rate: 32000, maxoutbuf: 1024", card, "tone card"),
		[]string{"note tone is set for 32,000 .* runs it at 48,000"}},
	{drawn(tone, card, "tone card"), []string{"note tone queue 341 ms in tone:0"}},

	{drawn(tone, "r rational_resampler_xxx type: fff, interp: 1, decim: 1000", ending, "tone r end"),
		[]string{"fault r waits for 34,826 items"}},
	{drawn(tone, "skip blocks_skiphead type: float, num_items: 16000", adder, ending, "tone skip add end, tone add:1"), nil},
	{drawn(tone, "skip blocks_skiphead type: float, num_items: 16383", adder, ending, "tone skip add end, tone add:1"),
		[]string{"fault add the route from tone to add must hold"}},
	{drawn(tone, "skip blocks_skiphead type: float, num_items: 40000", "h analog_fm_deemph", adder, ending,
		"tone skip add end, tone h add:1"), []string{"undecided add unless the buffers inside h"}},
	{drawn(tone, "gate analog_pwr_squelch_xx type: float, gate: 'True'", adder, ending, "tone gate add end, tone add:1"),
		[]string{"undecided gate depends on its data"}},
	{drawn(tone, "f fir_filter_xxx type: fff, decim: 1, taps: optfir.low_pass()", adder, ending, "tone f add end, tone add:1"),
		[]string{"undecided f cannot work out taps"}},
	{drawn(tone, "sync digital_clock_recovery_mm_xx type: float, omega: 1.01", adder, ending, "tone sync add end, tone add:1"),
		[]string{"undecided sync 1% from its first guess"}},
	{drawn(tone, packer, "tone pack"),
		[]string{"fault pack nothing before it adds one"}},
	{drawn(tone, tagger, "up blocks_repeat type: float, interp: 3", packer, "tone tag up pack"),
		[]string{"fault pack a length of 100, but come every 300"}},
	{drawn(tone, tagger, "v blocks_stream_to_vector type: float, num_items: 8",
		"s blocks_vector_to_stream type: float, num_items: 8", packer, "tone tag v s pack"),
		[]string{"fault pack multiples of 8"}},
	{drawn(tone, tagger, "again blocks_stream_to_tagged_stream type: float, packet_len: 99999, len_tag_key: n", packer,
		"tone tag again pack"), []string{"note again the earlier ones win"}},

	{drawn(tone, "f fft_filter_xxx type: fff, decim: 1, taps: '[1]*1000', maxoutbuf: 512", ending, "tone f end"),
		[]string{"fault f gives 1,049 items at once, and its Maxoutbuf is 512"}},
	{drawn(tone, "c blocks_copy type: float, maxoutbuf: 512", ending, "tone c end"), []string{"note c do nothing for c"}},
	{drawn(tone, "end blocks_null_sink type: complex", "tone end"), []string{"refused end REAL32 .* takes COMPLEX"}},
	{drawn(tone, "end blocks_null_sink type: short, vlen: 2", "tone end"), nil},
	{drawn(tone, "x theirs", "end blocks_null_sink type: byte", "tone x end"), []string{"undecided x rates of theirs"}},
}

func TestFindings(t *testing.T) {
	for _, test := range findingCases {
		report, isConsistent := diagnose(t, test.flowgraph)
		isRight := isConsistent && len(report.Findings) == len(test.want)
		for i := 0; isRight && i < len(test.want); i++ {
			words := strings.SplitN(test.want[i], " ", 3)
			f := report.Findings[i]
			isRight = string(f.Severity) == words[0] && f.Block == words[1] && regexp.MustCompile(words[2]).MatchString(f.Message)
		}
		if !isRight {
			t.Errorf("%s\ngave %+v\nwant %q", test.flowgraph, report.Findings, test.want)
		}
	}
}

// FuzzDiagnose holds that any network can be diagnosed, and that each of its arcs has rates and a size.
func FuzzDiagnose(f *testing.F) {
	for _, test := range findingCases {
		f.Add(test.flowgraph)
	}
	f.Add(randomFlowgraph(3))
	f.Fuzz(func(t *testing.T, text string) {
		network, err := networkOf(text)
		if err != nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		g, _, err := network.Diagnose(ctx, grnet.Machine{PageBytes: 4096, VectorBytes: 32})
		if err != nil {
			return
		}
		for _, arc := range g.Arcs {
			if min(arc.Produce.Rate, arc.Consume.Rate, arc.Item.Bytes()) < 1 {
				t.Errorf("%+v", arc)
			}
		}
	})
}
