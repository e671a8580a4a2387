// Package grnet is a flowgraph's blocks and streams as GNU Radio 3.10's scheduler sees them. It gives
// their dataflow graph, and finds what would go wrong if GNU Radio ran them.
package grnet

import (
	"fmt"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/radios/block"
)

// A Network holds the blocks that streams join, in their file's order.
type Network struct {
	Name    string
	Blocks  []*Block
	Streams []*Stream
	// Notes list what was assumed, and Findings what was found in reading it.
	Notes    []string
	Findings []diagnosis.Finding
}

// A Block is one use of a GNU Radio block. Its ID says which kind it is.
type Block struct {
	Name, ID string
	Pos      source.Pos
	// In is in the order of the ports. An output that feeds several inputs has a stream in Out for each.
	In, Out []*Stream

	// Unknown is set for a block whose rates are not known.
	Unknown *Unknown
	// Doubt says what else is not known of it, of the things that decide what its buffers must hold.
	Doubt string
	// IsNominal says that its true ratio may differ a little from its streams', as a tracking loop's does.
	IsNominal bool

	Steps Steps
	// Multiple is the number of items that it gives at a time, or that a sink takes. It is at least 1.
	Multiple int64
	// AlignedBytes, if not 0, is the size of the numbers that its vector kernel works on. GNU Radio
	// then prefers to call it on whole vectors.
	AlignedBytes int64
	// Declared is the outputs for each input that it tells GNU Radio of.
	Declared float64
	// History is the past inputs that it looks at. Delay is the items that it gives before its first input, and
	// Skip the outputs that it drops at the start.
	History, Delay, Skip int64

	// Clock is the items a second of a block that keeps time. It is 0 if that is not known.
	Clock                 float64
	KeepsTime, IsHardware bool
	// Expects is the rate on its first stream that its parameters were chosen for, or 0.
	Expects float64

	IsDisplay bool
	// IsHierarchical says that it has buffers inside it, which are not known.
	IsHierarchical bool
	// IgnoresSettings says that Minoutbuf and Maxoutbuf do nothing. So it is for a block that may have any
	// number of outputs.
	IgnoresSettings bool
}

// Unknown says why a block's rates are not known.
type Unknown struct {
	// Err is the cause, with its remedy.
	Err *source.Error
	// Row is one for a mapping file, with as much filled in as is known.
	Row string
}

// Steps says how finely a block's work is divided.
type Steps int

const (
	// Whole blocks wait for all the items of a firing.
	Whole Steps = iota
	// Gradual blocks take and give an item at a time.
	Gradual
	// InTurns blocks serve one port after another, as a multiplexer does.
	InTurns
)

// A Stream joins an output to an input.
type Stream struct {
	From, To      *Block
	Output, Input int
	Pos           source.Pos

	// Item is what the output gives, and Takes what the input takes. Either has no Length if it is not known.
	Item, Takes block.Item
	// Produce and Consume are the items that a firing moves.
	Produce, Consume int64
	// Initial is the items that the output starts with, in a dataflow graph.
	Initial int64
	// Needs, if not 0, is the items that must be waiting before the consumer takes a step.
	Needs int64
	// IsGated says that the data decides how many items the output gives. IsLoose says that the
	// input is not read in step with the consumer's other ports.
	IsGated, IsLoose bool
	// HasOpenRatio says that Produce holds for as long as the gate is open, as a squelch's does.
	HasOpenRatio bool
	// IsPacket says that the consumer waits for a whole packet, and HasPacketLength that Consume is its length.
	IsPacket, HasPacketLength bool

	// Minoutbuf and Maxoutbuf are the settings that take effect on the output, or 0.
	Minoutbuf, Maxoutbuf int64
}

// Name is as in source:0->sink:0.
func (s *Stream) Name() string { return fmt.Sprintf("%v->%s:%d", s.output(), s.To.Name, s.Input) }

// An output has one buffer, which all its streams share.
type output struct {
	block *Block
	port  int
}

func (s *Stream) output() output { return output{block: s.From, port: s.Output} }

func (o output) String() string { return fmt.Sprintf("%s:%d", o.block.Name, o.port) }

// firstStream returns the stream on the first input, or for a source, on an output. A clock counts its items.
func (b *Block) firstStream() *Stream {
	if len(b.In) > 0 {
		return b.In[0]
	}
	return b.Out[0]
}

// Finding returns a finding about the block.
func (b *Block) Finding(severity diagnosis.Severity, kind diagnosis.Kind, message, remedy string) diagnosis.Finding {
	return diagnosis.Finding{Severity: severity, Kind: kind, Block: b.Name, Message: message, Remedy: remedy, Pos: b.Pos}
}
