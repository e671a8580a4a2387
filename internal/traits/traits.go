// Package traits holds what crx knows about its own blocks beyond the public
// contract: which are endpoints, which keep time, and which count packets.
package traits

import "io"

// A Role ties a block to the world outside the radio.
type Role int

// The roles.
const (
	None Role = iota
	PayloadIn
	PayloadOut
	RFIn
	RFOut
)

// Traits describe a block of the catalogue.
type Traits struct {
	Role Role
	// Clock names the parameter that holds the block's items a second.
	Clock string
	// Symbolic clocks count the symbols that the block's bytes will become.
	Symbolic bool
	// Recodes marks a block that changes the form of a stream and not its
	// sampling rate. Stage 1 counts it as one to one.
	Recodes bool
	// Elementwise marks a block with one output, whose every item comes from the items at
	// the same place in its inputs, and may be written over one of them.
	Elementwise bool
	// Inverse names the transmitter's block that this one undoes, and that takes
	// the same arguments. The simulated transmitter is built from these.
	Inverse string
	// Chain lists the blocks, taking no arguments, that stage 2 opens this one into.
	Chain []string
}

// A Gain only multiplies by a constant. Several in a row share one pass over the items.
type Gain interface{ Factor() float32 }

// A Source takes its items, as raw bytes, from outside.
type Source interface{ ReadFromOutside(io.Reader) }

// A Sink gives its items, as raw bytes, to the outside.
type Sink interface{ WriteToOutside(io.Writer) }

// A Framed stream holds whole frames, as package frames has them.
type Framed interface{ Framed() }

// A FrameTaker can be told that its input is such a stream.
type FrameTaker interface{ TakeFrames() }

// A FrameGiver can be told to give one.
type FrameGiver interface{ GiveFrames() }

// A Sender makes packets.
type Sender interface {
	Sent() int64
	// Record starts a ledger with room for the given payload bytes in flight.
	Record(inFlight int) *Ledger
}

// A Receiver checks packets.
type Receiver interface {
	Received() Reception
	// Compare lets it count bit errors against what was sent.
	Compare(*Ledger)
}

// A Reception counts packets whose header arrived.
type Reception struct {
	Good, Damaged int64
	// Oversize packets were longer than the receiver takes.
	Oversize int64
	// BitErrors were found among Bits compared.
	Bits, BitErrors int64
}
