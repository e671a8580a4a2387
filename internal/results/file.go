package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/crx-radio/crx/internal/source"
)

const (
	// FileName is the results file in a sweep's folder.
	FileName = "results.jsonl"
	// Format and Version open every results file.
	Format  = "crx-results"
	Version = 1

	maxFileBytes = 1 << 30
)

// ErrEmpty is the error for a sweep that has only begun.
var ErrEmpty = errors.New("holds no measurements yet")

// A Set is a results file.
type Set struct {
	Header       Header
	Measurements []Measurement
}

// A Header is the first line.
type Header struct {
	Format     string  `json:"format"`
	Version    int     `json:"version"`
	CRXVersion string  `json:"crx_version"`
	Spec       string  `json:"spec"`
	SpecHash   string  `json:"spec_hash"`
	Started    string  `json:"started"`
	Machine    Machine `json:"machine"`
	Grid       Grid    `json:"grid"`
	// Simulated lists what stood in for hardware.
	Simulated []string `json:"simulated,omitempty"`
	Design    Design   `json:"design"`
}

// What a Grid has unless it is told otherwise.
const (
	DefaultRepeats  = 5
	DefaultDuration = 100 * time.Millisecond
)

// A Grid says which measurements make up a sweep.
type Grid struct {
	Scales   []int   `json:"scales"`
	Repeats  int     `json:"repeats"`
	Duration float64 `json:"duration_seconds"`
	// Fixed holds the value of each of the spec's knobs.
	Fixed map[string]string `json:"fixed,omitempty"`
	// Varied holds the values of those that are swept.
	Varied  map[string][]string `json:"varied,omitempty"`
	Engines []string            `json:"engines,omitempty"`
	Cores   []int               `json:"cores,omitempty"`
	Buffers map[string]int      `json:"buffers,omitempty"`
	// Knobs holds the values of crx's other knobs.
	Knobs KnobValues `json:"knobs,omitempty"`
	// FrontEnd holds the flags that chose one.
	FrontEnd   json.RawMessage `json:"front_end,omitempty"`
	Pin        bool            `json:"pin,omitempty"`
	NoBaseline bool            `json:"no_baseline,omitempty"`
	Deadline   float64         `json:"deadline_seconds,omitempty"`
}

// SetKnobs records the values of crx's own knobs, which are valid.
func (g *Grid) SetKnobs(values KnobValues) {
	numbers := func(knob Knob) (all []int) {
		for _, text := range values[knob.Name] {
			n, _ := strconv.Atoi(text)
			all = append(all, n)
		}
		return all
	}
	// These three had keys of their own before the rest.
	g.Scales = numbers(ScaleKnob)
	g.Cores = numbers(CoresKnob)
	g.Engines = values[BackEndKnob.Name]
	g.Knobs = maps.Clone(values)
	delete(g.Knobs, ScaleKnob.Name)
	delete(g.Knobs, CoresKnob.Name)
	delete(g.Knobs, BackEndKnob.Name)
}

// A Measurement is one repeat of one configuration.
type Measurement struct {
	Knobs  Settings `json:"knobs"`
	Repeat int      `json:"repeat"`
	Meters *Meters  `json:"meters,omitempty"`
	// Error says why there are no Meters.
	Error string `json:"error,omitempty"`
}

// ID is the same for a measurement wherever it is taken.
func (m Measurement) ID() string {
	m.Knobs.Machine = ""
	return fmt.Sprint(m.Knobs.Key(), m.Repeat)
}

// Load reads the results in a sweep's folder, or a results file itself.
func Load(path string) (*Set, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, FileName)
	}
	file, err := source.Open(path, maxFileBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w\n  name a folder that `crx sweep --dir` wrote", err)
	} else if err != nil {
		return nil, err
	}
	return Parse(file)
}

// Parse ignores a last line that was cut short, as when a sweep is killed.
func Parse(file *source.File) (*Set, error) {
	var s *Set
	offset := 0
	for line := range strings.Lines(file.Text) {
		pos := file.At(offset)
		if offset += len(line); strings.TrimSpace(line) == "" {
			continue
		}
		if s == nil {
			s = &Set{}
			if err := s.Header.parse(line, pos); err != nil {
				return nil, err
			}
			continue
		}
		var m Measurement
		if err := json.Unmarshal([]byte(line), &m); err == nil && (m.Meters != nil || m.Error != "") {
			s.Measurements = append(s.Measurements, m)
		} else if strings.HasSuffix(line, "\n") {
			return nil, pos.Errorf("this line is not a measurement").Fix("delete it; the same sweep command then measures it again")
		}
	}
	if s == nil {
		return nil, file.At(0).Errorf("the file is empty").Fix("results come from `crx sweep`")
	}
	return s, nil
}

func (h *Header) parse(line string, pos source.Pos) error {
	err := json.Unmarshal([]byte(line), h)
	switch {
	case h.Format == Format && h.Version > Version:
		return pos.Errorf("these results are version %d, and this crx reads up to version %d", h.Version, Version).Fix("use a later crx")
	case err != nil && strings.Contains(line, `"`+Format+`"`):
		return pos.Errorf("the header of these results has been changed: %v", err).Fix("restore the file as `crx sweep` wrote it: in UTF-8, with one JSON object a line")
	case err != nil || h.Format != Format || h.Version < 1 || !h.Design.Graph.valid() || !h.Design.Expanded.valid():
		return pos.Errorf("this is not the header of crx results").Fix("name a folder that `crx sweep` wrote, or its %s", FileName)
	}
	return nil
}

func (g *Graph) valid() bool {
	for i := 0; g != nil && i < len(g.Arcs); i++ {
		if a := g.Arcs[i]; min(a.From, a.To) < 0 || max(a.From, a.To) >= len(g.Actors) {
			return false
		}
	}
	return true
}

// Encode returns the set as the text of a results file.
func (s *Set) Encode() ([]byte, error) {
	data, err := line(s.Header)
	for i := 0; i < len(s.Measurements) && err == nil; i++ {
		var more []byte
		more, err = line(s.Measurements[i])
		data = append(data, more...)
	}
	return data, err
}

func line[T Header | Measurement](value T) ([]byte, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return nil, fmt.Errorf("encoding results: %w", err)
	}
	return append(data, '\n'), nil
}
