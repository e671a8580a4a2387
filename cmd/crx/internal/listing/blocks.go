package listing

import (
	"math"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/radios/block"
)

// A Block is an entry of the catalogue as its reference shows it.
type Block struct {
	Name       string      `json:"name"`
	Usage      string      `json:"usage"`
	Doc        string      `json:"doc"`
	Parameters []Parameter `json:"parameters"`
	Inputs     []Port      `json:"inputs"`
	Outputs    []Port      `json:"outputs"`
	Meters     []Meter     `json:"meters,omitempty"`
	// Elementwise says that it is fused with neighbours that are too.
	Elementwise bool `json:"elementwise,omitempty"`
}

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

// A Port has a name that ends in its direction mark.
type Port struct {
	Name string `json:"name"`
	Item string `json:"item"`
}

// Blocks describes the catalogue.
func Blocks() (all []Block) {
	for _, b := range radios.Blocks() {
		d := Block{Name: b.Name, Doc: b.Doc, Elementwise: b.Traits.Elementwise, Parameters: []Parameter{}, Inputs: ports(b.Inputs, "?"), Outputs: ports(b.Outputs, "!")}
		if chain := b.Traits.Chain; chain != nil {
			d.Doc += "\nStage 2 opens it into " + strings.Join(chain, ", ") + "."
		}
		for _, m := range b.Meters {
			d.Meters = append(d.Meters, Meter{Name: m.Name, Doc: m.Doc, Unit: m.Unit, Counter: m.Counter})
		}
		var names []string
		for _, p := range b.Parameters {
			takes, name := p.Takes(), p.Name
			if p.Unit != "" {
				p.Doc += ", in " + p.Unit
			}
			if p.Live {
				takes += "; live"
			}
			if p.Optional && p.DefaultText != "" {
				takes += "; " + strconv.Quote(p.DefaultText) + " if left out"
			}
			if p.Optional {
				if name = "[" + name + "]"; p.Kind == block.Number && !p.Array && !math.IsNaN(p.Default) {
					takes += "; " + units.Number(p.Default) + " if left out"
				}
			}
			d.Parameters, names = append(d.Parameters, Parameter{p.Name, p.Doc, takes}), append(names, name)
		}
		for _, p := range append(d.Inputs, d.Outputs...) {
			names = append(names, p.Name)
		}
		d.Usage = b.Name + " (" + strings.Join(names, ", ") + ")"
		all = append(all, d)
	}
	return all
}

func ports(from []radios.Port, mark string) []Port {
	described := []Port{}
	for _, p := range from {
		item := p.Scalar.String()
		switch {
		case p.Scalar == radios.Any:
			item = "any item"
		case p.Vector:
			item = "[n]" + item
		}
		if p.Many {
			item = "an array of channels of " + item
		}
		described = append(described, Port{p.Name + mark, item})
	}
	return described
}
