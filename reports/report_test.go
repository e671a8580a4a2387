package reports

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
)

func measurement(scale int, memory int64, latency, speed float64) results.Measurement {
	return results.Measurement{Knobs: results.Settings{Knobs: results.Knobs{Scale: scale, Cores: 1}}, Meters: &results.Meters{
		MemoryBytes: memory, Latency: &results.Latency{P50: latency, P99: latency}, SamplesPerSecond: speed, Reconfiguration: latency,
	}}
}

func sample(name string) *results.Set {
	return &results.Set{
		Header: results.Header{Format: results.Format, Version: 1, Spec: name, Machine: results.Machine{CPU: name}, Design: results.Design{
			Graph: &results.Graph{Actors: []string{name, "b"}, Arcs: []results.Arc{{Name: name, To: 1}}},
		}},
		Measurements: []results.Measurement{
			measurement(1, 100, 0.001, 50), measurement(2, 200, 0.002, 95), measurement(4, 400, 0.004, 100),
			measurement(8, 800, 0.008, 99), measurement(0, 900, 1, 90), {Knobs: results.Settings{Knobs: results.Knobs{Scale: 16, Cores: 1}}, Error: "=" + name},
		},
	}
}

func reportOf(set *results.Set) *Report { return newReport("dir", set) }

func TestFrontAndRecommendation(t *testing.T) {
	var remarks []string
	for _, row := range reportOf(sample("r")).table().Rows {
		remarks = append(remarks, row[0]+":"+row[len(row)-1])
	}
	if got := strings.Join(remarks, " "); got != "1:* 2:* recommended 4:* 8: 16:failed baseline:" {
		t.Errorf("got %s", got)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const name = `<script>&"x`
	dir := t.TempDir()
	if err := reportOf(sample(name)).Write(dir, "png", "pdf"); err != nil {
		t.Fatal(err)
	}
	read := func(file string) string {
		data, err := os.ReadFile(filepath.Join(dir, file))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	if page := read("report.html"); strings.Contains(page, "<script") || strings.Contains(page, `src="http`) {
		t.Error("the page holds a script, or loads from elsewhere")
	}
	for _, s := range chiefMeters {
		d := xml.NewDecoder(strings.NewReader(read(s.Plot.File + ".svg")))
		for token, err := d.Token(); !errors.Is(err, io.EOF); token, err = d.Token() {
			if start, ok := token.(xml.StartElement); err != nil || ok && start.Name.Local == "script" {
				t.Fatalf("%s.svg: %v, %v", s.Plot.File, token, err)
			}
		}
		if !strings.HasPrefix(read(s.Plot.File+".png"), "\x89PNG") || !strings.HasPrefix(read(s.Plot.File+".pdf"), "%PDF") {
			t.Errorf("%s is not in every format", s.Plot.File)
		}
	}
	rows, err := csv.NewReader(strings.NewReader(read("results.csv"))).ReadAll()
	if err != nil || len(rows) != 7 || rows[6][len(rows[6])-1] != "'="+name {
		t.Errorf("got %q, %v", rows, err)
	}
}

// FuzzResults holds that whatever parses can be reported, and stored again.
func FuzzResults(f *testing.F) {
	data, _ := sample("r").Encode()
	f.Add(string(data))
	f.Fuzz(func(t *testing.T, text string) {
		set, err := results.Parse(&source.File{Text: text})
		if err != nil || len(set.Measurements) == 0 {
			return
		}
		r, files := reportOf(set), map[string][]byte{}
		_, pageErr := r.page(r.figures(), files)
		again, encodeErr := set.Encode()
		_, parseErr := results.Parse(&source.File{Text: string(again)})
		if err := errors.Join(renderAll(files, r.figures(), nil), pageErr, encodeErr, parseErr); err != nil || r.Text() == "" {
			t.Error(err)
		}
	})
}
