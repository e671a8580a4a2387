// Package moml writes a radio as a Ptolemy II model under an SDF director.
package moml

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/transform/flow"
	"github.com/crx-radio/crx/transform/internal/domain"
)

const (
	prologue = `<?xml version="1.0" standalone="no"?>
<!DOCTYPE entity PUBLIC "-//UC Berkeley//DTD MoML 1//EN" "http://ptolemy.eecs.berkeley.edu/xml/dtd/MoML_1.dtd">
`
	parameterClass = "ptolemy.data.expr.Parameter"
	columns        = 6
)

// An element is an entity, property, port or relation.
type element struct {
	Name       string    `xml:"name,attr"`
	Class      string    `xml:"class,attr,omitempty"`
	Value      string    `xml:"value,attr,omitempty"`
	Properties []element `xml:"property"`
	Ports      []element `xml:"port"`
	Entities   []element `xml:"entity"`
	Relations  []element `xml:"relation"`
	Links      []link    `xml:"link"`
}

type link struct {
	Port     string `xml:"port,attr"`
	Relation string `xml:"relation,attr"`
}

func parameter(name, value string) element {
	return element{Name: name, Class: parameterClass, Value: value}
}

func location(x, y int) element {
	return element{Name: "_location", Class: "ptolemy.kernel.util.Location", Value: fmt.Sprintf("{%d, %d}", x, y)}
}

func port(name, direction string, more ...element) element {
	return element{Name: name, Class: "ptolemy.actor.TypedIOPort", Properties: append([]element{{Name: direction}}, more...)}
}

// Write gives the scale to the director, as its vectorization factor.
func Write(w io.Writer, m *domain.Model, g *flow.Graph, scale int) error {
	_, components := g.Components()
	top := element{Name: m.Name, Class: "ptolemy.actor.TypedCompositeActor", Properties: []element{{
		Name: "SDF Director", Class: "ptolemy.domains.sdf.kernel.SDFDirector", Properties: []element{
			parameter("iterations", "10"), parameter("vectorizationFactor", strconv.Itoa(scale)),
			parameter("allowDisconnectedGraphs", strconv.FormatBool(components > 1)), location(80, 40),
		},
	}}}
	for i, v := range m.Variables {
		p := parameter(v.Name, v.Value)
		p.Properties = []element{
			{Name: "_hideName", Class: "ptolemy.kernel.util.SingletonAttribute"}, {Name: "_icon", Class: "ptolemy.vergil.icon.ValueIcon"},
			location(200+i%4*220, 20+i/4*24),
		}
		top.Properties = append(top.Properties, p)
	}
	for _, b := range m.Blocks {
		column, row := m.Place(b, columns)
		e := actor(b, g)
		e.Properties = append(e.Properties, location(100+200*column, 160+len(m.Variables)/4*24+110*row))
		top.Entities = append(top.Entities, e)
	}
	for _, wire := range m.Wires {
		from, to := m.Blocks[wire.From], m.Blocks[wire.To]
		out := portName(from, "output", wire.Out)
		relation := element{Name: from.Name + " " + out, Class: "ptolemy.actor.TypedIORelation"}
		if !slices.Contains(top.Links, link{from.Name + "." + out, relation.Name}) {
			top.Relations, top.Links = append(top.Relations, relation), append(top.Links, link{from.Name + "." + out, relation.Name})
		}
		top.Links = append(top.Links, link{to.Name + "." + portName(to, "input", wire.In), relation.Name})
	}
	e := xml.NewEncoder(w)
	e.Indent("", "  ")
	if _, err := io.WriteString(w, prologue); err != nil {
		return err
	} else if err := e.EncodeElement(top, xml.StartElement{Name: xml.Name{Local: "entity"}}); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

func portName(b domain.Block, usual string, index int) string {
	if i := slices.IndexFunc(b.Settings, func(s domain.Setting) bool { return s.Name == usual+"s" }); i >= 0 {
		names := strings.Fields(b.Settings[i].Value + " " + usual)
		return names[min(index, max(len(names)-2, 0))]
	} else if index > 0 {
		return usual + strconv.Itoa(index+1)
	}
	return usual
}

// actor leaves out the class of each setting, so that the actor's own is kept.
func actor(b domain.Block, g *flow.Graph) element {
	e := element{Name: b.Name, Class: b.Class}
	for _, s := range b.Settings {
		if s.Name != "inputs" && s.Name != "outputs" {
			e.Properties = append(e.Properties, element{Name: s.Name, Value: s.Value})
		}
	}
	if b.Class == "ptolemy.actor.lib.Expression" {
		e.Ports = append(e.Ports, port("input", "input"))
	}
	if b.Class != "" {
		return e
	}
	// An actor that does nothing, at the right rates, keeps the schedule true.
	e.Class = "ptolemy.actor.TypedAtomicActor"
	e.Properties = append(e.Properties, element{Name: "missing", Class: "ptolemy.kernel.util.StringAttribute", Value: "Ptolemy II has no counterpart for " + b.Node.Block.Name})
	for i, arc := range b.Node.In {
		e.Ports = append(e.Ports, port(portName(b, "input", i), "input", parameter("tokenConsumptionRate", strconv.Itoa(g.Arcs[arc].Consume.Rate))))
	}
	for i, index := range b.Node.Out {
		arc := g.Arcs[index]
		kind := map[string]string{"COMPLEX": "complex", "REAL32": "double"}[arc.Item.Scalar.String()]
		if kind == "" {
			kind = "int"
		}
		e.Ports = append(e.Ports, port(portName(b, "output", i), "output",
			parameter("tokenProductionRate", strconv.Itoa(arc.Produce.Rate)), parameter("tokenInitProduction", strconv.Itoa(arc.Produce.Initial)),
			element{Name: "_type", Class: "ptolemy.actor.TypeAttribute", Value: kind}))
	}
	return e
}
