package framing

import "github.com/crx-radio/crx/radios/block"

// An Encoder is the sending half of a packet format. Each method appends what is to be sent.
type Encoder interface {
	// AppendLeadIn gives what comes before the first packet, and AppendTail after the last.
	AppendLeadIn(dst []byte) []byte
	AppendTail(dst []byte) []byte
	// AppendPacket gives the packet for a piece of the payload.
	AppendPacket(dst, payload []byte) []byte
}

// A FrameEncoder is the Encoder of a block that declares Traits.Frames.
type FrameEncoder interface {
	// AppendFrame gives the packet for a whole frame, or if that is empty, something to fill time.
	AppendFrame(dst, frame []byte) []byte
}

// A Sender is an actor that sends its input in packets. It is a block.PacketCounter and,
// if its Encoder is a FrameEncoder, a block.FrameCarrier.
type Sender struct {
	Encoder Encoder

	payloadBytes int
	backlog      backlog
	frames       *block.FrameSplitter // nil while the input is plain bytes
	packets      int64
}

// NewSender returns a Sender whose full packets have payloadBytes of payload.
func NewSender(e Encoder, payloadBytes int) *Sender {
	return &Sender{
		Encoder:      e,
		payloadBytes: payloadBytes,
		backlog:      backlog{ready: e.AppendLeadIn(nil), onDemand: true},
	}
}

// CarryFrames implements block.FrameCarrier.
func (s *Sender) CarryFrames() { s.frames = new(block.FrameSplitter) }

// CountPackets implements block.PacketCounter.
func (s *Sender) CountPackets() block.Packets { return block.Packets{Sent: s.packets} }

// Fire implements block.Actor.
func (s *Sender) Fire(f *block.Firing) error {
	s.backlog.fire(f, s)
	return nil
}

// Flush implements block.Flusher.
func (s *Sender) Flush(f *block.Firing) (done bool, err error) { return s.backlog.flush(f, s), nil }

func (s *Sender) produce(in block.Window) (used int) {
	if s.frames == nil {
		payload := in[:min(len(in), s.payloadBytes)]
		s.backlog.ready = s.Encoder.AppendPacket(s.backlog.ready, payload)
		s.packets++
		return len(payload)
	}
	frame, used, whole := s.frames.Next(in)
	if whole {
		s.backlog.ready = s.Encoder.(FrameEncoder).AppendFrame(s.backlog.ready, frame.Data)
		if len(frame.Data) > 0 {
			s.packets++
		}
	}
	return used
}

func (s *Sender) finish() { s.backlog.ready = s.Encoder.AppendTail(s.backlog.ready) }
