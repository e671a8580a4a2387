package results

import (
	"encoding/json"

	"github.com/crx-radio/crx/internal/source"
)

const (
	// ConfigFormat and ConfigVersion open every saved configuration.
	ConfigFormat  = "crx-config"
	ConfigVersion = 1

	maxConfigBytes = 64 << 20
)

// A Config is all that it takes to run a radio the same way again.
type Config struct {
	Format     string `json:"format"`
	Version    int    `json:"version"`
	CRXVersion string `json:"crx_version"`
	// Spec and Mappings are relative to the file's folder, or Spec is built in.
	Spec     string            `json:"spec"`
	SpecHash string            `json:"spec_hash"`
	Entry    string            `json:"entry,omitempty"`
	Mappings []string          `json:"mappings,omitempty"`
	Set      map[string]string `json:"set,omitempty"`
	// Knobs gives the scale and cores. The spec's own knobs in it are for reading only.
	Knobs    Settings       `json:"knobs"`
	Buffers  map[string]int `json:"buffers,omitempty"`
	Parts    map[string]int `json:"parts,omitempty"`
	Pin      bool           `json:"pin,omitempty"`
	Deadline float64        `json:"deadline_seconds,omitempty"`
	// Machine is where Meters were read.
	Machine Machine `json:"machine"`
	Meters  *Meters `json:"meters,omitempty"`
}

// LoadConfig reads a saved configuration.
func LoadConfig(path string) (*Config, error) {
	file, err := source.Open(path, maxConfigBytes)
	if err != nil {
		return nil, err
	}
	return ParseConfig(file)
}

// ParseConfig is LoadConfig for text in memory.
func ParseConfig(file *source.File) (*Config, error) {
	const remedy = "configurations come from `crx tune --save` and `crx run --save`"
	var c Config
	err := json.Unmarshal([]byte(file.Text), &c)
	if c.Format == ConfigFormat && c.Version > ConfigVersion {
		return nil, file.At(0).Errorf("this configuration is version %d, and this crx reads up to version %d", c.Version, ConfigVersion).Fix("use a later crx")
	} else if fault := file.JSONFault(err); fault != nil && (c.Format == ConfigFormat || !json.Valid([]byte(file.Text))) {
		return nil, fault.Fix(remedy)
	} else if c.Format != ConfigFormat || c.Version < 1 {
		return nil, file.At(0).Errorf("this is not a crx configuration").Fix(remedy)
	} else if err != nil || c.Spec == "" || c.Knobs.Scale < 1 || c.Knobs.Cores < 1 || c.Deadline < 0 {
		return nil, file.At(0).Errorf("a configuration needs a spec, and a scale and cores of at least 1").Fix(remedy)
	}
	return &c, nil
}
