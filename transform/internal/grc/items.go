package grc

import (
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// A side is a block's inputs or its outputs, with the columns that give their items.
type side struct{ item, vlen string }

var (
	inputs  = side{item: "takes", vlen: "takes_vlen"}
	outputs = side{item: "item", vlen: "vlen"}
)

// A portType is what a port carries: a type by GNU Radio's name for it, in vectors of a length.
type portType struct {
	name   string
	length int64
}

// item has no Length for a type that is not known.
func (t portType) item() block.Item {
	if t.name == "fc64" || t.name == "sc64" { // which are twice as large as any scalar
		return block.Item{Scalar: block.Complex, Length: 2 * int(t.length)}
	}
	scalar, isKnown := scalars[t.name]
	if !isKnown {
		return block.Item{}
	}
	return block.Item{Scalar: scalar, Length: int(t.length)}
}

func (t portType) isKnown() bool { return t.name == messageType || t.item().Length > 0 }

// portType returns what a port carries. A row that states it wins over the block's installed definition, and
// that over the row's defaults. The error says why it is not known.
func (u *use) portType(s side, port int) (portType, *source.Error) {
	isStated := u.row[s.item] != "" || u.row[s.vlen] != "" || u.isStock
	var stated portType
	var fault *source.Error
	if u.row != nil {
		stated, fault = u.typeInRow(s, port)
	}
	if isStated && stated.isKnown() {
		return stated, nil
	}
	if defined := u.names.definition(u.id).portType(u, s, port); defined.isKnown() {
		return defined, nil
	}
	return stated, fault
}

func (u *use) typeInRow(s side, port int) (portType, *source.Error) {
	column, columnPort := s.item, port
	if s == inputs && u.row[column] == "" {
		if !u.isStock {
			return portType{}, nil // nothing says that a user's block takes what it gives
		}
		column, columnPort = outputs.item, 0
	}
	name, _ := u.value(column, columnPort).(pyexpr.Text)
	t := portType{name: string(name), length: 1}
	if !t.isKnown() {
		return portType{}, u.pos.Errorf("the items of %s are of unknown type %q", u.name, name).
			Fix("give its row an item: complex, float, int, short or byte")
	}
	length, fault := u.wholeCount(s.vlen, port)
	if fault != nil {
		return portType{}, fault
	}
	t.length = max(length, 1) // a tiny fraction is rounded to 0
	return t, nil
}
