package cli

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/atomicfile"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/version"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// saveFlags say where a configuration goes.
type saveFlags struct {
	path  string
	force bool
}

func (f *saveFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.path, "save", "", "save the configuration in a `file`, for run --config")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace that file if it exists")
}

// check comes before any measuring, so that none is wasted.
func (f *saveFlags) check() error {
	if f.path == "" {
		return nil
	} else if _, err := os.Stat(filepath.Dir(f.path)); err != nil {
		return source.Explain(filepath.Dir(f.path), err)
	}
	return mayWrite(f.path, f.force)
}

func (f *saveFlags) write(spec specFlags, machine machineFlags, r *transform.Radio, out reading) error {
	if f.path == "" {
		return nil
	}
	o, err := spec.options()
	if err != nil {
		return err
	}
	c := results.Config{
		Format: results.ConfigFormat, Version: results.ConfigVersion, CRXVersion: version.String(),
		Spec: f.relative(r.Spec.Name), SpecHash: r.Spec.Hash(), Entry: o.Entry, Set: o.Set,
		Knobs: out.Knobs, Buffers: out.Buffers, Parts: out.Parts, Pin: machine.pin, Deadline: machine.deadline.Seconds(),
		Machine: results.ThisMachine(), Meters: &out.Meters,
	}
	for _, path := range o.Mappings {
		c.Mappings = append(c.Mappings, f.relative(path))
	}
	data, err := json.MarshalIndent(c, "", "  ")
	if err != nil {
		return err
	}
	return save(f.path, append(data, '\n'), f.force)
}

// relative names a file from the configuration's folder, so that the two can move together.
func (f *saveFlags) relative(name string) string {
	folder, _ := filepath.Abs(filepath.Dir(f.path))
	path, _ := filepath.Abs(name)
	if relative, err := filepath.Rel(folder, path); err == nil && atomicfile.Exists(name) {
		return relative
	}
	return name
}

// recall fills the flags that were not given from a configuration, and returns the
// command's arguments with its spec.
func (l *launcher) recall(args []string) ([]string, error) {
	c, err := results.LoadConfig(l.config)
	if err != nil {
		return nil, err
	}
	beside := func(name string) string {
		if path := filepath.Join(filepath.Dir(l.config), name); !filepath.IsAbs(name) && atomicfile.Exists(path) {
			return path
		}
		return name
	}
	var set []string
	for _, name := range slices.Sorted(maps.Keys(c.Set)) {
		set = append(set, name+"="+c.Set[name])
	}
	l.stored, l.set = c, append(set, l.set...)
	// A knob's flag is applied over these, and drops what the stored value led to.
	l.settings = c.Knobs
	l.settings.Buffers = c.Buffers
	l.settings.Parts = c.Parts
	for flag, apply := range map[string]func(){
		"entry":    func() { l.entry = c.Entry },
		"pin":      func() { l.pin = c.Pin },
		"deadline": func() { l.deadline = time.Duration(c.Deadline * float64(time.Second)) },
		"mapping": func() {
			for _, name := range c.Mappings {
				l.mappings = append(l.mappings, beside(name))
			}
		},
	} {
		if !l.given(flag) {
			apply()
		}
	}
	if len(args) == 0 {
		args = []string{beside(c.Spec)}
	}
	return args, nil
}

// checkStoredEngine refuses an engine that would run a spec's code, if only a configuration asks for it.
func (l *launcher) checkStoredEngine(spec *transform.Spec) error {
	flag := results.BackEndKnob.Name
	caution := runner.Caution(spec, l.settings.BackEnd)
	if l.stored == nil || l.given(flag) || caution == "" {
		return nil
	}
	return fmt.Errorf("%s asks for the engine %s: %s\n  add --%s %[2]s", l.config, l.settings.BackEnd, caution, flag)
}

// drift warns of what has changed since a configuration was saved.
func drift(c *results.Config, r *transform.Radio) (warnings []string) {
	if c != nil && c.SpecHash != r.Spec.Hash() {
		warnings = append(warnings, fmt.Sprintf("the spec %s differs from the one that this configuration was saved for; tune it again", r.Spec.Name))
	}
	if c != nil && c.Machine.Kind() != results.ThisMachine().Kind() {
		warnings = append(warnings, fmt.Sprintf("this configuration was saved on another kind of machine (%s); tune it again here", source.Printable(c.Machine.Kind())))
	}
	return warnings
}
