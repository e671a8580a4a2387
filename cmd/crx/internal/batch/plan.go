// Package batch describes sweeps that are run in bulk: plan files, shards and
// Slurm job arrays.
package batch

import (
	"cmp"
	"errors"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crx-radio/crx/internal/atomicfile"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/yamlfile"
)

const maxPlanBytes = 1 << 20

// A Grid is the values to try of each knob.
type Grid struct {
	// Own is for crx's knobs, and Vary for the spec's.
	Own  results.KnobValues
	Vary map[string][]string
}

// Add gives a knob its values. A spec's own knob named scale is spec.scale.
func (g *Grid) Add(knob string, values []string) error {
	if knob == "" || len(values) == 0 {
		return errors.New("it needs a name and at least one value")
	}
	if _, own := results.FindKnob(knob); !own {
		g.Vary = with(g.Vary, strings.TrimPrefix(knob, results.SpecPrefix), values)
		return nil
	}
	if _, err := (results.KnobValues{knob: values}).Normalised(); err != nil {
		return err
	}
	g.Own = with(g.Own, knob, values)
	return nil
}

// Engines lists those that are to be tried, if any was named.
func (g Grid) Engines() []string { return g.Own[results.BackEndKnob.Name] }

// with leaves the map that it is given, which other sweeps may share, as it is.
func with[V int | string | []string](m map[string]V, key string, value V) map[string]V {
	changed := map[string]V{}
	maps.Copy(changed, m)
	changed[key] = value
	return changed
}

// A Sweep is one radio with its grid. Name is its folder.
type Sweep struct {
	Name, Spec, Entry string
	Set               map[string]string
	Mappings          []string
	Grid
	Buffers            map[string]int
	Baseline, Pin      bool
	Repeats            int
	Duration, Deadline time.Duration
}

// LoadPlan reads a plan file. What it does not say comes from the defaults.
func LoadPlan(path string, defaults Sweep) ([]Sweep, error) {
	file, err := source.Open(path, maxPlanBytes)
	if err != nil {
		return nil, err
	}
	return parsePlan(file, filepath.Dir(path), defaults)
}

var (
	settings   = slices.Concat([]string{"spec", "entry", "set", "mapping"}, knobKeys(), []string{"knobs", "buffers", "baseline", "pin", "repeats", "duration", "deadline"})
	folderName = regexp.MustCompile(`^[\pL\pN_][\pL\pN_. +-]*$`)
)

// knobKeys lists the key of each of crx's own knobs.
func knobKeys() []string {
	var keys []string
	for _, knob := range results.AllKnobs {
		keys = append(keys, knob.ListName)
	}
	return keys
}

func parsePlan(file *source.File, dir string, defaults Sweep) (sweeps []Sweep, err error) {
	err = yamlfile.Read(file, func(root yamlfile.Node) {
		root.Version(1)
		root.Only("version", "defaults", "sweeps")
		defaults.read(root.Get("defaults").Only(settings...), dir)
		for _, n := range root.Get("sweeps").Items() {
			s := defaults
			if s.read(n.Only(append([]string{"name"}, settings...)...), dir); s.Spec == "" {
				panic(n.Pos().Errorf("this sweep names no radio").Fix("add spec: with a file or a built-in radio"))
			}
			s.Name = cmp.Or(s.Name, strings.TrimSuffix(filepath.Base(s.Spec), filepath.Ext(s.Spec)))
			if !folderName.MatchString(s.Name) {
				panic(n.Pos().Errorf("%q cannot name a folder", s.Name).Fix("give a name: of letters, digits, dots and hyphens"))
			} else if slices.ContainsFunc(sweeps, func(other Sweep) bool { return strings.EqualFold(other.Name, s.Name) }) {
				panic(n.Pos().Errorf("two sweeps are named %s", s.Name).Fix("give each a name: of its own"))
			}
			sweeps = append(sweeps, s)
		}
		if sweeps == nil {
			panic(file.At(0).Errorf("the plan has no sweeps").Fix("list them under sweeps:, each with a spec:"))
		}
	})
	return sweeps, err
}

func (s *Sweep) read(settings yamlfile.Node, dir string) {
	for _, n := range settings.Entries() {
		switch key := n.Key(); key {
		case "name":
			s.Name = n.Text()
		case "entry":
			s.Entry = n.Text()
		case "spec":
			s.Spec = beside(dir, n.Text())
		case "mapping":
			for _, item := range n.Items() {
				s.Mappings = append(slices.Clone(s.Mappings), beside(dir, item.Text()))
			}
		case "set":
			for _, e := range n.Entries() {
				s.Set = with(s.Set, e.Key(), e.Text())
			}
		case "buffers":
			for _, e := range n.Entries() {
				s.Buffers = with(s.Buffers, e.Key(), parsed(e, "a whole number", positive))
			}
		case "knobs":
			for _, e := range n.Entries() {
				s.add(e.Key(), e)
			}
		case "repeats":
			s.Repeats = parsed(n, "a whole number above 0", positive)
		case "baseline", "pin":
			*map[string]*bool{"baseline": &s.Baseline, "pin": &s.Pin}[key] = parsed(n, "true or false", strconv.ParseBool)
		case "duration", "deadline":
			*map[string]*time.Duration{"duration": &s.Duration, "deadline": &s.Deadline}[key] = parsed(n, "a time such as 100ms", lasting)
		default:
			s.add(results.AllKnobs[slices.Index(knobKeys(), key)].Name, n)
		}
	}
}

func (s *Sweep) add(knob string, n yamlfile.Node) {
	var values []string
	for _, item := range n.Items() {
		values = append(values, item.Text())
	}
	if err := s.Add(knob, values); err != nil {
		problem, _, _ := strings.Cut(err.Error(), "\n")
		panic(n.Pos().Errorf("%s: %s", knob, problem).Fix("write a list, such as [1, 2, 4]"))
	}
}

func parsed[T int | bool | time.Duration](n yamlfile.Node, wanted string, parse func(string) (T, error)) T {
	value, err := parse(n.Text())
	if err != nil {
		panic(n.Pos().Errorf("%s cannot be %s", n.Key(), n.Text()).Fix("write %s", wanted))
	}
	return value
}

func positive(text string) (int, error) { return aboveZero(strconv.Atoi(text)) }

func lasting(text string) (time.Duration, error) { return aboveZero(time.ParseDuration(text)) }

func aboveZero[T int | time.Duration](value T, err error) (T, error) {
	if err == nil && value <= 0 {
		err = strconv.ErrRange
	}
	return value, err
}

// beside finds a file from the plan's folder. A built-in radio's name is left alone.
func beside(dir, name string) string {
	if path := filepath.Join(dir, name); !filepath.IsAbs(name) && (filepath.Ext(name) != "" || atomicfile.Exists(path)) {
		return path
	}
	return name
}
