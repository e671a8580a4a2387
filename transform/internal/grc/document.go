package grc

import (
	"io"

	"go.yaml.in/yaml/v3"
)

// fileFormat is the version of the format that Companion 3.8 and later read.
const fileFormat = 1

// A document is a flowgraph's file, as it is written.
type document struct {
	Options     entry        `yaml:"options"`
	Blocks      []entry      `yaml:"blocks"`
	Connections []connection `yaml:"connections"`
	Metadata    metadata     `yaml:"metadata"`
}

type metadata struct {
	Format int `yaml:"file_format"`
}

// An entry is a block, or with no name and no id, the flowgraph's options.
type entry struct {
	Name       string            `yaml:"name,omitempty"`
	ID         string            `yaml:"id,omitempty"`
	Parameters map[string]string `yaml:"parameters"`
	States     states            `yaml:"states"`
}

type states struct {
	Coordinate [2]int `yaml:"coordinate,flow"`
	Rotation   int    `yaml:"rotation"`
	State      string `yaml:"state"`
}

// A connection is a block and its output, and then a block and its input.
type connection []string

// MarshalYAML writes it on one line, as Companion does.
func (c connection) MarshalYAML() (any, error) {
	var n yaml.Node
	err := n.Encode([]string(c))
	n.Style = yaml.FlowStyle
	return &n, err
}

func (d *document) encode(w io.Writer) error {
	e := yaml.NewEncoder(w)
	e.SetIndent(2)
	return e.Encode(d)
}
