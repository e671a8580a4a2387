package tradeoff

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/sdf"
)

// sampleFront has two points, between which only the arc ba grows. The arc aa is a self-loop.
func sampleFront() Front {
	g := &sdf.Graph{Arcs: []sdf.Arc{
		{Name: "ab", From: 0, To: 1},
		{Name: "aa", From: 0, To: 0},
		{Name: "ba", From: 1, To: 0},
	}}
	sizings := []sdf.Sizing{
		{Sizes: []int64{4, 0, 2}, Tokens: 6, Period: big.NewRat(4, 1)},
		{Sizes: []int64{4, 0, 1996}, Tokens: 2000, Period: big.NewRat(5, 2)},
	}
	return Front{Spec: "graphs/pair.xml", Points: Points(g, sizings), Complete: true}
}

// row returns a line of a table, with single spaces between its cells.
func row(text string, i int) string {
	return strings.Join(strings.Fields(strings.Split(text, "\n")[i]), " ")
}

func TestTextShowsOnlySizesThatChange(t *testing.T) {
	text := sampleFront().Text()
	for i, want := range []string{"tokens period throughput sizes", "6 4 0.25 ab=4 ba=2", "2,000 5/2 0.4 ba=1996"} {
		if got := row(text, i); got != want {
			t.Errorf("row %d is %q, want %q", i, got, want)
		}
	}
	if strings.Contains(text, predictionNote) {
		t.Error("an exact front is called a prediction")
	}
}

func TestTextOfAPrediction(t *testing.T) {
	front := sampleFront()
	front.Predicted = true
	text := front.Text()
	if row(text, 2) != "2,000 2.5 s 0.4 ba=1996" || !strings.Contains(text, predictionNote) {
		t.Errorf("got\n%s", text)
	}
}

func TestTextCutsALongRow(t *testing.T) {
	point := Sizing{Period: "1/1"}
	for i := range shownSizes + 2 {
		point.Sizes = append(point.Sizes, results.Member{Key: fmt.Sprint("arc", i), Value: []byte("1")})
	}
	got := row(Front{Points: []Sizing{point}}.Text(), 1)
	if strings.Count(got, "=") != shownSizes || !strings.HasSuffix(got, "and 2 more in --json") {
		t.Errorf("got %s", got)
	}
}

func TestPlotIsLevelBetweenPoints(t *testing.T) {
	var got [][2]float64
	for _, point := range sampleFront().chart().Lines[0].Points {
		got = append(got, [2]float64{point.X, point.Y})
	}
	if want := [][2]float64{{6, 0.25}, {2000, 0.25}, {2000, 0.4}}; !slices.Equal(got, want) {
		t.Errorf("the line goes through %v, want %v", got, want)
	}
}

func plot(t *testing.T, front Front, format string) string {
	t.Helper()
	data, err := front.Plot(format)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestPlotFormats(t *testing.T) {
	for format, mark := range map[string]string{"svg": "<svg", "png": "\x89PNG", "pdf": "%PDF"} {
		if !strings.Contains(plot(t, sampleFront(), format), mark) {
			t.Errorf("the %s plot lacks %q", format, mark)
		}
	}
}

func TestPlotSaysWhatKindOfFrontItIs(t *testing.T) {
	front := sampleFront()
	exact := plot(t, front, "svg")
	front.Predicted = true
	front.Complete = false
	partial := plot(t, front, "svg")

	for _, text := range []string{"Exact", "per unit of time"} {
		if !strings.Contains(exact, text) || strings.Contains(partial, text) {
			t.Errorf("%q belongs in the exact plot alone", text)
		}
	}
	for _, text := range []string{"A prediction", "per second", "goes on past"} {
		if strings.Contains(exact, text) || !strings.Contains(partial, text) {
			t.Errorf("%q belongs in the partial prediction alone", text)
		}
	}
}

// A search that runs out of time at once has proven no point.
func TestEmptyFront(t *testing.T) {
	front := Front{Spec: "pair.xml", Points: Points(&sdf.Graph{}, nil)}
	if !strings.Contains(plot(t, front, "svg"), "goes on past") {
		t.Error("the plot does not say that the front is cut short")
	}
	if !strings.Contains(front.Text(), "Throughput is") {
		t.Errorf("got %q", front.Text())
	}
}
