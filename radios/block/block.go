package block

// A Block is an entry of the catalogue. A spec calls it with its parameters,
// then its inputs, then its outputs.
type Block struct {
	Name string
	// Doc says what it computes, starting with one line that stands alone.
	Doc             string
	Parameters      []Parameter
	Inputs, Outputs []Port
	// Configure fixes the rates of one use. Its arguments are within their ranges.
	Configure func(Config) (Design, error)

	Traits Traits
	// Meters lists what its actors publish.
	Meters []Meter
	// Counterparts say what stands for it when a radio is exported.
	Counterparts []Counterpart
}

// A Port is where a channel meets a block.
type Port struct {
	Name string
	// Scalar is the type of its items. All of a block's Any ports have one type,
	// which may be an array type.
	Scalar Scalar
	// Vector lets its items be arrays of Scalar.
	Vector bool
	// Many makes the last input or output an array of channels.
	Many bool
}

// In returns the ports of a block with one input.
func In(s Scalar) []Port { return []Port{{Name: "in", Scalar: s}} }

// Out returns the ports of a block with one output.
func Out(s Scalar) []Port { return []Port{{Name: "out", Scalar: s}} }
