package moml

import "fmt"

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

// A link joins a port, named as in "gain.output", to a relation.
type link struct {
	Port     string `xml:"port,attr"`
	Relation string `xml:"relation,attr"`
}

func parameter(name, value string) element {
	return element{Name: name, Class: "ptolemy.data.expr.Parameter", Value: value}
}

// location is the property that places an element in Vergil, Ptolemy II's editor.
func location(x, y int) element {
	return element{Name: "_location", Class: "ptolemy.kernel.util.Location", Value: fmt.Sprintf("{%d, %d}", x, y)}
}

// A direction is the property that marks a port, and also the usual name of such a port.
type direction string

const (
	input  direction = "input"
	output direction = "output"
)

func port(name string, d direction, properties ...element) element {
	return element{
		Name:       name,
		Class:      "ptolemy.actor.TypedIOPort",
		Properties: append([]element{{Name: string(d)}}, properties...),
	}
}
