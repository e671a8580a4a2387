package cli

import (
	"cmp"
	"encoding/json"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/internal/atomicfile"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/version"
	"github.com/crx-radio/crx/transform"
)

// saveFlags say where a configuration is saved.
type saveFlags struct {
	path  string
	force bool
}

func (f *saveFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.path, "save", "", "save the configuration in a `file`, for run --config")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace that file if it exists")
}

// check refuses a file that could not be saved. It comes before any measuring, so that none is wasted.
func (f *saveFlags) check() error {
	if f.path == "" {
		return nil
	}
	return checkOutput(f.path, f.force)
}

// write saves the configuration that gave a reading, if --save asks for that.
func (f *saveFlags) write(spec specFlags, machine machineFlags, r *transform.Radio, measured reading) error {
	if f.path == "" {
		return nil
	}
	o, err := spec.options()
	if err != nil {
		return err
	}
	config := results.Config{
		Format:     results.ConfigFormat,
		Version:    results.ConfigVersionFor(measured.Knobs.Knobs),
		CRXVersion: version.String(),
		Spec:       f.relative(r.Spec.Name),
		SpecHash:   r.Spec.Hash(),
		Entry:      o.Entry,
		Set:        o.Set,
		Knobs:      measured.Knobs,
		Buffers:    measured.Buffers,
		Parts:      measured.Parts,
		Pin:        machine.pin,
		Deadline:   machine.deadline.Seconds(),
		Machine:    results.ThisMachine(),
		Meters:     &measured.Meters,
	}
	for _, path := range o.Mappings {
		config.Mappings = append(config.Mappings, f.relative(path))
	}
	data, err := json.MarshalIndent(config, "", "  ")
	if err != nil {
		return err
	}
	return save(f.path, append(data, '\n'), f.force)
}

// relative names a file from the configuration's folder, so that the two can move together.
// A built-in radio's name is left alone.
func (f *saveFlags) relative(name string) string {
	if !atomicfile.Exists(name) {
		return name
	}
	dir, dirErr := filepath.Abs(filepath.Dir(f.path))
	path, pathErr := filepath.Abs(name)
	relative, err := filepath.Rel(dir, path)
	if cmp.Or(dirErr, pathErr, err) != nil {
		return name
	}
	return relative
}
