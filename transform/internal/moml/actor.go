package moml

import (
	"strconv"
	"strings"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/flow"
	"github.com/crx-radio/crx/transform/internal/domain"
)

// expressionClass is an actor that has no inputs until the model declares them.
const expressionClass = "ptolemy.actor.lib.Expression"

// portsSetting returns the setting in which a counterpart names its ports, with spaces between.
// It is for crx, and is no parameter of the actor.
func (d direction) portsSetting() string { return string(d) + "s" }

// actor returns the entity for a block.
func actor(b domain.Block, g *flow.Graph) element {
	if b.Class == "" {
		return standIn(b, g)
	}
	e := element{Name: b.Name, Class: b.Class}
	for _, s := range b.Settings {
		if s.Name != input.portsSetting() && s.Name != output.portsSetting() {
			// With no class given, the actor's own parameter is kept, and only its value is set.
			e.Properties = append(e.Properties, element{Name: s.Name, Value: s.Value})
		}
	}
	if b.Class == expressionClass {
		e.Ports = append(e.Ports, port("input", input))
	}
	return e
}

// standIn returns the entity for a block with no counterpart. It does nothing, but at the
// right rates, which keeps the schedule true.
func standIn(b domain.Block, g *flow.Graph) element {
	e := element{Name: b.Name, Class: "ptolemy.actor.TypedAtomicActor"}
	e.Properties = append(e.Properties, element{
		Name:  "missing",
		Class: "ptolemy.kernel.util.StringAttribute",
		Value: "Ptolemy II has no counterpart for " + b.Node.Block.Name,
	})
	for i, index := range b.Node.In {
		arc := g.Arcs[index]
		rate := parameter("tokenConsumptionRate", strconv.Itoa(arc.Consume.Rate))
		e.Ports = append(e.Ports, port(portName(b, input, i), input, rate))
	}
	for i, index := range b.Node.Out {
		arc := g.Arcs[index]
		rate := parameter("tokenProductionRate", strconv.Itoa(arc.Produce.Rate))
		initial := parameter("tokenInitProduction", strconv.Itoa(arc.Produce.Initial))
		typ := element{Name: "_type", Class: "ptolemy.actor.TypeAttribute", Value: tokenType(arc.Item.Scalar)}
		e.Ports = append(e.Ports, port(portName(b, output, i), output, rate, initial, typ))
	}
	return e
}

func tokenType(s block.Scalar) string {
	switch s {
	case block.Complex:
		return "complex"
	case block.Real:
		return "double"
	}
	return "int"
}

// portName returns the name of a block's port. Unless its counterpart names them, inputs are
// input, input2 and so on, and outputs likewise.
func portName(b domain.Block, d direction, index int) string {
	for _, s := range b.Settings {
		if s.Name != d.portsSetting() {
			continue
		}
		names := strings.Fields(s.Value)
		if len(names) == 0 {
			return string(d)
		}
		return names[min(index, len(names)-1)] // the last is a multiport, and takes the rest
	}
	if index == 0 {
		return string(d)
	}
	return string(d) + strconv.Itoa(index+1)
}
