package diagnosis

import "fmt"

// A StallError says that a running flowgraph stopped for good. It is a verdict on its buffers or its rates.
type StallError struct {
	// Block is the one that is starved, and Cause completes a sentence about it.
	Spec, Block, Cause string
}

func (e *StallError) Error() string {
	return fmt.Sprintf("%s stalls: %s\n  `crx check` says whether larger buffers mend it", e.Spec, e.Summary())
}

// Summary names the block and the cause, in one line.
func (e *StallError) Summary() string { return e.Block + " " + e.Cause }

// A Size is the buffer that one output of a flowgraph's block is to ask for.
type Size struct {
	Block string
	Port  int
	Items int
	// Lowers says that it is below GNU Radio's own size, and so is set as a maximum.
	Lowers bool
	// ByPortOnly says that the block ignores Minoutbuf and Maxoutbuf, and heeds only a call that names the port.
	ByPortOnly bool `json:"by_port_only"`
}
