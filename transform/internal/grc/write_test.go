package grc_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"go.yaml.in/yaml/v3"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform"
)

// register adds a block that does nothing, at the rates of a design.
func register(b block.Block, design block.Design) {
	design.New = block.Stateless(func(*block.Firing) {})
	b.Configure = func(block.Config) (block.Design, error) { return design, nil }
	block.Register(b)
}

func standsFor(class string, settings block.Settings) []block.Counterpart {
	return []block.Counterpart{block.GNURadio.Counterpart(class, settings)}
}

// The classes that start with my_ are not in the table of rates.
func init() {
	register(block.Block{
		Name:         "test.source",
		Outputs:      block.Out(block.Int16),
		Counterparts: standsFor("my_source", nil),
	}, block.Design{Out: []block.Output{{Rate: 2}}})

	register(block.Block{
		Name:         "test.split",
		Inputs:       block.In(block.Int16),
		Outputs:      []block.Port{{Name: "a", Scalar: block.Real, Vector: true}, {Name: "b", Scalar: block.Byte}},
		Counterparts: standsFor("my_split", block.Settings{"comment": "Splits."}),
	}, block.Design{In: []block.Input{{Rate: 3}}, Out: []block.Output{{Rate: 5}, {Rate: 7, Bound: 9}}})

	register(block.Block{
		Name:         "test.sink",
		Inputs:       []block.Port{{Name: "a", Scalar: block.Real, Vector: true}, {Name: "b", Scalar: block.Byte}},
		Counterparts: standsFor("my_sink", nil),
	}, block.Design{In: []block.Input{{Rate: 10}, {Rate: 14}}})

	register(block.Block{
		Name:         "test.file",
		Parameters:   []block.Parameter{{Name: "path", Kind: block.Text}},
		Inputs:       block.In(block.Any),
		Counterparts: standsFor("blocks_file_sink", block.Settings{"type": "${type}", "file": "${path}"}),
	}, block.Design{})
}

func export(t *testing.T, spec string, scale int) string {
	t.Helper()
	s, err := transform.Read("r.occ", []byte(spec), transform.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Checked(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	err = transform.Export{Radio: r, Scale: scale}.Write(&text, "grc")
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// parametersOf returns the parameters of each block of a flowgraph, by its name.
func parametersOf(t *testing.T, text string) map[string]map[string]string {
	t.Helper()
	var file struct {
		Blocks []struct {
			Name       string
			Parameters map[string]string
		}
	}
	if err := yaml.Unmarshal([]byte(text), &file); err != nil {
		t.Fatal(err)
	}
	parameters := map[string]map[string]string{}
	for _, b := range file.Blocks {
		parameters[b.Name] = b.Parameters
	}
	return parameters
}

const unknownClasses = `#INCLUDE "crx.module"
PROC radio ()
  CHAN INT16 samples:
  CHAN [4]REAL32 frames, scaled:
  CHAN BYTE marks:
  PAR
    test.source (samples!)
    test.split (samples?, frames!, marks!)
    gain (2, frames?, scaled!)
    test.sink (scaled?, marks?)
:
`

func TestUnknownClassesReadBack(t *testing.T) {
	for _, scale := range []int{0, 5} {
		g, _ := mustGraph(t, export(t, unknownClasses, scale))
		got := []string{ratesOf(g, "test_source"), ratesOf(g, "test_split"), ratesOf(g, "test_sink")}
		want := []string{
			"gives 2 INT16",
			"takes 3, gives 5 [4]REAL32 or so, gives 7 BYTE or so", // a row's variable is for all outputs
			"takes 14, takes 10", // in the order of the connections: marks, then scaled
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("at scale %d:\n%s", scale, diff)
		}
	}
}

func TestRatesAreDeclaredOnlyWhereNeeded(t *testing.T) {
	blocks := parametersOf(t, export(t, unknownClasses, 0))
	if comment := blocks["test_split"]["comment"]; !strings.HasPrefix(comment, "Splits.\ncrx: {") {
		t.Errorf("the counterpart's own comment became %q", comment)
	}
	if comment := blocks["gain"]["comment"]; comment != "" {
		t.Errorf("a block of the table has the comment %q", comment)
	}
	if size := blocks["gain"]["minoutbuf"]; size != "" {
		t.Errorf("with no scale, a buffer has the size %q", size)
	}
}

func TestBuffersHoldScaledIterations(t *testing.T) {
	// In an iteration the source fires 3 times, test.split twice, gain 10 times and the sink once.
	// GNU Radio's own 64 KiB hold 32,768 INT16s, or 4,096 arrays of four REAL32s.
	blocks := parametersOf(t, export(t, unknownClasses, 5))
	got := []string{
		blocks["buffer_scale"]["value"],
		blocks["test_source"]["minoutbuf"],
		blocks["test_source"]["maxoutbuf"],
		blocks["gain"]["maxoutbuf"],
		blocks["test_sink"]["minoutbuf"],
	}
	want := []string{
		"5",
		"6 * buffer_scale",
		"6 * buffer_scale if 6 * buffer_scale < 32768 else 0",
		"10 * buffer_scale if 10 * buffer_scale < 4096 else 0",
		"",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
