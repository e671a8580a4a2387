package framing

import "github.com/crx-radio/crx/radios/block"

// A Decoder is the receiving half of a packet format. It reports what it finds to its Receiver.
type Decoder interface {
	// Decode takes the next piece of the stream.
	Decode(block.Window)
	// Finish comes after the last piece.
	Finish()
	// Damaged counts the packets whose header arrived, and whose check failed.
	Damaged() int64
}

// A Receiver is an actor that gives the payloads of packets. It is a block.PacketCounter and
// a block.FrameCarrier.
type Receiver struct {
	Decoder Decoder
	// PieceBytes is the most input that is decoded at a time, which bounds the backlog.
	PieceBytes int

	backlog     backlog
	wholeFrames bool
	good        int64
}

// Deliver takes a packet whose check holds, both as a frame and as the payload within it.
func (r *Receiver) Deliver(frame block.Frame, payload []byte) {
	r.good++
	if r.wholeFrames {
		r.backlog.ready = frame.Append(r.backlog.ready)
	} else {
		r.backlog.ready = append(r.backlog.ready, payload...)
	}
}

// CarryFrames implements block.FrameCarrier.
func (r *Receiver) CarryFrames() { r.wholeFrames = true }

// CountPackets implements block.PacketCounter.
func (r *Receiver) CountPackets() block.Packets {
	return block.Packets{Good: r.good, Damaged: r.Decoder.Damaged()}
}

// Fire implements block.Actor.
func (r *Receiver) Fire(f *block.Firing) error {
	r.backlog.fire(f, r)
	return nil
}

// Flush implements block.Flusher.
func (r *Receiver) Flush(f *block.Firing) (done bool, err error) { return r.backlog.flush(f, r), nil }

func (r *Receiver) produce(in block.Window) (used int) {
	piece := in[:min(len(in), r.PieceBytes)]
	r.Decoder.Decode(piece)
	return len(piece)
}

func (r *Receiver) finish() { r.Decoder.Finish() }
