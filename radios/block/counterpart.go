package block

// A Tool is another program that radios are exported to, by the name that --to takes.
type Tool string

// The tools.
const (
	GNURadio Tool = "grc"
	Ptolemy  Tool = "ptolemy"
)

// A Counterpart is what stands for a block in another tool. A row of a user's mapping
// file takes its place.
type Counterpart struct {
	Tool Tool
	// Only, if it is not Any, limits the counterpart to uses whose first output (or with
	// none, first input) carries that type. It then wins over one with no limit.
	Only Scalar
	// Steps are the tool's blocks, in order along the stream.
	Steps []Step
}

// A Step is one of another tool's blocks.
type Step struct {
	// Class is its id in GNU Radio Companion, or its Java class in Ptolemy II.
	Class string
	// Name tells apart the steps of one counterpart. One of them may have none.
	Name     string
	Settings Settings
}

// Settings are the parameters of a Step, in its tool's language. In a value, ${NAME} stands
// for the argument of the parameter NAME, which for a text is a quoted string. ${type} and
// ${vlen} are the items' type and length, and ${clock} is their number a second.
type Settings map[string]string

// Counterpart returns a counterpart of one step, which suits every type of item.
func (t Tool) Counterpart(class string, settings Settings) Counterpart {
	return Counterpart{Tool: t, Steps: []Step{{Class: class, Settings: settings}}}
}
