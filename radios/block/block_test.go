package block

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestConfigReadsEachKindByName(t *testing.T) {
	b := Block{Parameters: []Parameter{
		{Name: "count", Whole: true},
		{Name: "gain", Kind: ComplexNumber},
		{Name: "paths", Kind: ComplexNumber, Array: true},
		{Name: "label", Kind: Text},
		{Name: "window", Kind: Choice, Choices: "hann hamming", Optional: true, DefaultText: "hann"},
		{Name: "offset", Optional: true, Default: 0.5},
	}}
	c := b.NewConfig([][]float64{{3}, {1, -2}, {1, 2, 3}, TextArgument("né")}, nil, nil)
	got := fmt.Sprintln(c.Int("count"), c.Complex("gain"), c.Complexes("paths"), c.Text("label"), c.Text("window"),
		c.Real("offset"), c.Has("offset"), c.Has("other"))
	if want := "3 (1-2i) [(1+2i) (3+0i)] né hann 0.5 true false\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}

func TestParameterRefusesWhatItDoesNotTake(t *testing.T) {
	whole := Parameter{Name: "p", Max: 9, Whole: true}
	choice := Parameter{Name: "p", Kind: Choice, Choices: "up down"}
	tests := []struct {
		parameter Parameter
		argument  []float64
		want      string
	}{
		{whole, []float64{9}, "<nil>"},
		{whole, []float64{10}, "p is 10; it must be a whole number from 0 to 9"},
		{whole, []float64{0.5}, "p is 0.5; it must be a whole number from 0 to 9"},
		{whole, []float64{math.NaN()}, "p is NaN; it must be a whole number from 0 to 9"},
		{choice, TextArgument("down"), "<nil>"},
		{choice, TextArgument("up down"), `p is "up down"; it must be one of "up", "down"`},
		{Parameter{Name: "p", Kind: Text}, []float64{300}, "p holds 300; it must be a string"},
		{
			Parameter{Name: "p", Kind: ComplexNumber, Max: 1}, []float64{0, 0, 0},
			"p has 3 numbers; it must be a complex number with parts from 0 to 1",
		},
	}
	for _, test := range tests {
		if got := fmt.Sprint(test.parameter.Check(test.argument)); got != test.want {
			t.Errorf("%v: got %s, want %s", test.argument, got, test.want)
		}
	}
}

func TestRegisterRefusesMistakes(t *testing.T) {
	configure := func(Config) (Design, error) { return Design{}, nil }
	if Find("taken") == nil {
		Register(Block{Name: "taken", Configure: configure})
	}
	for want, b := range map[string]Block{
		"small letter":     {Name: "My_block", Configure: configure},
		"registered twice": {Name: "taken", Configure: configure},
		"no Configure":     {Name: "idle"},
		"the meter":        {Name: "metered", Configure: configure, Meters: []Meter{{Name: "Bad one"}}},
		"no Choices":       {Name: "choosy", Configure: configure, Parameters: []Parameter{{Kind: Choice}}},
		"no Steps":         {Name: "lonely", Configure: configure, Counterparts: []Counterpart{{Tool: Ptolemy}}},
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %s, want %s", got, want)
				}
			}()
			Register(b)
		}()
	}
}

func FuzzFramesSurviveAnyCut(f *testing.F) {
	f.Add([]byte("first"), []byte{}, uint8(3))
	f.Fuzz(func(t *testing.T, first, second []byte, cut uint8) {
		if max(len(first), len(second)) > math.MaxUint16 {
			t.Skip()
		}
		sent := []Frame{{Data: first, Mbps: 54, Microseconds: 1 << 39}, {Data: second}}
		var splitter FrameSplitter
		for piece := range slices.Chunk(sent[1].Append(sent[0].Append(nil)), int(cut)+1) {
			for len(piece) > 0 {
				got, used, whole := splitter.Next(piece)
				piece = piece[used:]
				if !whole {
					continue
				}
				if !bytes.Equal(got.Append(nil), sent[0].Append(nil)) || got.Microseconds != sent[0].Microseconds {
					t.Fatalf("got %+v, want %+v", got, sent[0])
				}
				sent = sent[1:]
			}
		}
		if len(sent) > 0 {
			t.Errorf("%d frames did not come out", len(sent))
		}
	})
}
