// Package listing describes the catalogue of blocks, for crx list blocks and for the manual.
package listing

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/radios/block"
)

// A Block is an entry of the catalogue as its reference shows it.
type Block struct {
	Name string `json:"name"`
	// Usage is a call of it, with optional parameters in brackets.
	Usage      string      `json:"usage"`
	Doc        string      `json:"doc"`
	Parameters []Parameter `json:"parameters"`
	Inputs     []Port      `json:"inputs"`
	Outputs    []Port      `json:"outputs"`
	Meters     []Meter     `json:"meters,omitempty"`
	// Elementwise says that it is fused with neighbours that are too.
	Elementwise bool `json:"elementwise,omitempty"`
}

// Ports returns the inputs, and then the outputs.
func (b Block) Ports() []Port { return slices.Concat(b.Inputs, b.Outputs) }

// A Meter is one that a block publishes.
type Meter struct {
	Name    string `json:"name"`
	Doc     string `json:"doc"`
	Unit    string `json:"unit,omitempty"`
	Counter bool   `json:"counter,omitempty"`
}

// A Parameter says what it means and what it Takes.
type Parameter struct {
	Name  string `json:"name"`
	Doc   string `json:"doc"`
	Takes string `json:"takes"`
}

// A Port has a name that ends in its direction mark: ? for an input, and ! for an output.
type Port struct {
	Name string `json:"name"`
	Item string `json:"item"`
}

// Blocks describes the catalogue, in order of name.
func Blocks() []Block {
	var blocks []Block
	for _, b := range radios.Blocks() {
		blocks = append(blocks, describeBlock(b))
	}
	return blocks
}

func describeBlock(b *block.Block) Block {
	described := Block{
		Name:        b.Name,
		Doc:         b.Doc,
		Parameters:  describeParameters(b.Parameters),
		Inputs:      describePorts(b.Inputs, "?"),
		Outputs:     describePorts(b.Outputs, "!"),
		Elementwise: b.Traits.Elementwise,
	}
	described.Usage = usage(b, described.Ports())
	if chain := b.Traits.Chain; chain != nil {
		described.Doc += "\nStage 2 opens it into " + strings.Join(chain, ", ") + "."
	}
	for _, m := range b.Meters {
		described.Meters = append(described.Meters, Meter{Name: m.Name, Doc: m.Doc, Unit: m.Unit, Counter: m.Counter})
	}
	return described
}

func usage(b *block.Block, ports []Port) string {
	var arguments []string
	for _, p := range b.Parameters {
		name := p.Name
		if p.Optional {
			name = "[" + name + "]"
		}
		arguments = append(arguments, name)
	}
	for _, p := range ports {
		arguments = append(arguments, p.Name)
	}
	return b.Name + " (" + strings.Join(arguments, ", ") + ")"
}

func describeParameters(parameters []block.Parameter) []Parameter {
	described := []Parameter{} // so that JSON has a list even for none
	for _, p := range parameters {
		doc := p.Doc
		if p.Unit != "" {
			doc += ", in " + p.Unit
		}
		takes := p.Takes()
		if p.Live {
			takes += "; live"
		}
		if value := defaultValue(p); value != "" {
			takes += "; " + value + " if left out"
		}
		described = append(described, Parameter{Name: p.Name, Doc: doc, Takes: takes})
	}
	return described
}

// defaultValue spells what a parameter is if it is left out. It is empty if there is no one such value.
func defaultValue(p block.Parameter) string {
	isOneNumber := p.Kind == block.Number && !p.Array
	switch {
	case !p.Optional:
		return ""
	case p.DefaultText != "":
		return strconv.Quote(p.DefaultText)
	case isOneNumber && !math.IsNaN(p.Default):
		return units.Number(p.Default)
	}
	return ""
}

func describePorts(ports []block.Port, mark string) []Port {
	described := []Port{} // so that JSON has a list even for none
	for _, p := range ports {
		item := p.Scalar.String()
		switch {
		case p.Scalar == block.Any:
			item = "any item"
		case p.Vector:
			item = "[n]" + item
		}
		if p.Many {
			item = "an array of channels of " + item
		}
		described = append(described, Port{Name: p.Name + mark, Item: item})
	}
	return described
}
