package reports

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/crx-radio/crx/internal/atomicfile"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
)

// A Report is one sweep's results.
type Report struct {
	name   string
	set    *results.Set
	points []*results.Point
	// meters are crx's own, and those that the blocks published.
	meters []results.Meter
	// front compares every pair of points, so it is found once, and only if it is needed.
	front func() []*results.Point
}

func newReport(name string, set *results.Set) *Report {
	points := set.Points()
	var readings []*results.Meters
	for _, p := range points {
		readings = append(readings, p.Meters...)
	}
	return &Report{name, set, points, results.MetersIn(readings...), sync.OnceValue(func() []*results.Point { return unbeaten(points) })}
}

// Load reads the results in a sweep's folder.
func Load(dir string) (*Report, error) {
	set, err := results.Load(dir)
	if err != nil {
		return nil, err
	}
	if len(set.Measurements) == 0 {
		return nil, fmt.Errorf("%s %w\n  run its sweep again", dir, results.ErrEmpty)
	}
	return newReport(dir, set), nil
}

// Write puts results.csv, report.html and the plots in dir. The plots are SVG,
// and also "png" or "pdf" if those formats are named.
func (r *Report) Write(dir string, formats ...string) error {
	files, figures := map[string][]byte{"results.csv": r.csv()}, r.figures()
	if err := renderAll(files, figures, formats); err != nil {
		return err
	}
	var err error
	if files["report.html"], err = r.page(figures, files); err != nil {
		return err
	}
	return writeAll(dir, files)
}

func renderAll(files map[string][]byte, figures []figure, formats []string) (err error) {
	for _, f := range figures {
		for _, format := range slices.Concat([]string{"svg"}, formats) {
			if files[f.name+"."+format], err = f.Render(format); err != nil {
				return err
			}
		}
	}
	return nil
}

func writeAll(dir string, files map[string][]byte) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return source.Explain(dir, err)
	}
	for name, data := range files {
		if err := atomicfile.Write(filepath.Join(dir, name), data); err != nil {
			return err
		}
	}
	return nil
}

// Failures counts the points at which a measurement failed.
func (r *Report) Failures() (n int) {
	for _, p := range r.points {
		n += min(len(p.Errors), 1)
	}
	return n
}

// title is the spec's name without its folder.
func (r *Report) title() string { return source.Printable(filepath.Base(r.set.Header.Spec)) }

// simulated is a sentence, or empty.
func (r *Report) simulated() string {
	if what := r.set.Header.Simulated; len(what) > 0 {
		return source.Printable("Simulated: " + strings.Join(what, " and ") + ".")
	}
	return ""
}
