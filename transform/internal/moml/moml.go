// Package moml writes a radio as a Ptolemy II model under an SDF director.
package moml

import (
	"encoding/xml"
	"io"
	"strconv"

	"github.com/crx-radio/crx/transform/flow"
	"github.com/crx-radio/crx/transform/internal/domain"
)

const prologue = `<?xml version="1.0" standalone="no"?>
<!DOCTYPE entity PUBLIC "-//UC Berkeley//DTD MoML 1//EN" "http://ptolemy.eecs.berkeley.edu/xml/dtd/MoML_1.dtd">
`

// iterations bounds a run of the model, which would otherwise never end.
const iterations = 10

// The canvas, in pixels. The director is at the top left, with rows of variables beside it
// and the actors below. The spacing leaves room for names, and a row fits a wide screen.
const (
	directorX = 80
	directorY = 40

	variablesLeft  = 200
	variablesTop   = 20
	variablesInRow = 4
	variableWidth  = 220
	variableHeight = 24

	actorsLeft  = 100
	actorsTop   = 160
	actorsInRow = 6
	actorWidth  = 200
	actorHeight = 110
)

// Write writes the model of a graph. The scale becomes the director's vectorization factor.
func Write(w io.Writer, m *domain.Model, g *flow.Graph, scale int) error {
	top := element{Name: m.Name, Class: "ptolemy.actor.TypedCompositeActor"}
	top.Properties = append(top.Properties, director(g, scale))
	top.addVariables(m)
	top.addActors(m, g)
	top.addWires(m)
	return encode(w, top)
}

func director(g *flow.Graph, scale int) element {
	_, components := g.Components()
	return element{
		Name:  "SDF Director",
		Class: "ptolemy.domains.sdf.kernel.SDFDirector",
		Properties: []element{
			parameter("iterations", strconv.Itoa(iterations)),
			parameter("vectorizationFactor", strconv.Itoa(scale)),
			parameter("allowDisconnectedGraphs", strconv.FormatBool(components > 1)),
			location(directorX, directorY),
		},
	}
}

func (e *element) addVariables(m *domain.Model) {
	for i, v := range m.Variables {
		column := i % variablesInRow
		row := i / variablesInRow
		p := parameter(v.Name, v.Value)
		p.Properties = []element{
			{Name: "_hideName", Class: "ptolemy.kernel.util.SingletonAttribute"},
			{Name: "_icon", Class: "ptolemy.vergil.icon.ValueIcon"},
			location(variablesLeft+column*variableWidth, variablesTop+row*variableHeight),
		}
		e.Properties = append(e.Properties, p)
	}
}

func (e *element) addActors(m *domain.Model, g *flow.Graph) {
	top := actorsTop + len(m.Variables)/variablesInRow*variableHeight
	for _, b := range m.Blocks {
		column, row := m.Place(b, actorsInRow)
		a := actor(b, g)
		a.Properties = append(a.Properties, location(actorsLeft+column*actorWidth, top+row*actorHeight))
		e.Entities = append(e.Entities, a)
	}
}

// addWires gives each output one relation, which is linked to all the inputs that it feeds.
func (e *element) addWires(m *domain.Model) {
	declared := map[string]bool{}
	for _, wire := range m.Wires {
		from := m.Blocks[wire.From]
		to := m.Blocks[wire.To]
		out := portName(from, output, wire.Out)
		in := portName(to, input, wire.In)

		relation := from.Name + " " + out
		if !declared[relation] {
			declared[relation] = true
			e.Relations = append(e.Relations, element{Name: relation, Class: "ptolemy.actor.TypedIORelation"})
			e.Links = append(e.Links, link{Port: from.Name + "." + out, Relation: relation})
		}
		e.Links = append(e.Links, link{Port: to.Name + "." + in, Relation: relation})
	}
}

func encode(w io.Writer, top element) error {
	_, err := io.WriteString(w, prologue)
	if err != nil {
		return err
	}
	encoder := xml.NewEncoder(w)
	encoder.Indent("", "  ")
	err = encoder.EncodeElement(top, xml.StartElement{Name: xml.Name{Local: "entity"}})
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, "\n")
	return err
}
