package packet

import (
	"math"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/radios/internal/framing"
)

const (
	// cobsOverheadBytes are the CRC, one code and the zero that ends a packet. The payload is
	// kept short enough to need only that one code.
	cobsOverheadBytes = framing.CRCBytes + 2
	maxCOBSPayload    = longestRunCode - cobsOverheadBytes
	// maxStuffedBytes holds the longest frame, with its CRC and codes.
	maxStuffedBytes = 1<<16 + 1<<9

	// Zeros are sent as a lead-in for the receiver's clock, as a tail to push the last
	// packet through its filters, and in place of an empty frame, for as long as its header.
	cobsLeadInBytes = 64
	cobsTailBytes   = 32
	cobsIdleBytes   = 8

	// cobsPieceBytes is decoded at a time: enough to spread the cost of a call.
	cobsPieceBytes = 64
)

var cobsParameters = []block.Parameter{
	{Name: "payload", Doc: "bytes in a full packet", Min: 1, Max: maxCOBSPayload, Whole: true},
}

func init() {
	block.Register(block.Block{
		Name: "cobs.encode",
		Doc: "Frames a payload by consistent overhead byte stuffing, so that a zero ends each packet.\n" +
			"A packet ends with its little-endian CRC-32. Those of a TUN interface are sent whole.",
		Parameters: cobsParameters,
		Inputs:     block.In(block.Byte),
		Outputs:    block.Out(block.Byte),
		Configure: func(c block.Config) (block.Design, error) {
			payload := c.Int("payload")
			packet := payload + cobsOverheadBytes
			return block.Design{
				In:  []block.Input{{Rate: payload}},
				Out: []block.Output{{Rate: packet}},
				New: func() block.Actor { return framing.NewSender(&cobsEncoder{packetBytes: packet}, payload) },
			}, nil
		},
		Traits: block.Traits{Recodes: true, Packets: block.SendsPackets, Frames: block.AnyFrames},
	})
	block.Register(block.Block{
		Name:       "cobs.decode",
		Doc:        "Finds cobs.encode's packets at any bit offset, and yields those whose CRC holds.",
		Parameters: cobsParameters,
		Inputs:     block.In(block.Byte),
		Outputs:    block.Out(block.Byte),
		Configure: func(c block.Config) (block.Design, error) {
			payload := c.Int("payload")
			return block.Design{
				In:  []block.Input{{Rate: payload + cobsOverheadBytes}},
				Out: []block.Output{{Rate: payload, Bound: payload}},
				New: newCOBSReceiver,
			}, nil
		},
		Traits: block.Traits{
			Recodes: true, Inverse: "cobs.encode", Packets: block.ReceivesPackets, Frames: block.AnyFrames,
		},
	})
}

type cobsEncoder struct {
	packetBytes int    // of a full packet
	body        []byte // scratch space
}

func appendZeros(dst []byte, count int) []byte {
	for range count {
		dst = append(dst, 0)
	}
	return dst
}

// AppendLeadIn sends whole packets' worth, which keeps every later batch whole.
func (e *cobsEncoder) AppendLeadIn(dst []byte) []byte {
	packets := cobsLeadInBytes/e.packetBytes + 1
	return appendZeros(dst, packets*e.packetBytes)
}

func (e *cobsEncoder) AppendTail(dst []byte) []byte { return appendZeros(dst, cobsTailBytes) }

func (e *cobsEncoder) AppendPacket(dst, payload []byte) []byte {
	e.body = framing.AppendChecked(e.body[:0], payload)
	return append(stuff(dst, e.body), 0)
}

func (e *cobsEncoder) AppendFrame(dst, frame []byte) []byte {
	if len(frame) == 0 {
		return appendZeros(dst, cobsIdleBytes)
	}
	return e.AppendPacket(dst, frame)
}

// A cobsDecoder follows all eight bit offsets at once; the CRC tells which is right.
type cobsDecoder struct {
	receiver   *framing.Receiver
	recent     uint16    // the latest two bytes
	stuffed    [8][]byte // at each offset, the bytes since the last zero
	goodOffset int       // of the last good packet, or -1
	damaged    int64
}

func newCOBSReceiver() block.Actor {
	r := &framing.Receiver{PieceBytes: cobsPieceBytes}
	r.Decoder = &cobsDecoder{receiver: r, goodOffset: -1}
	return r
}

func (d *cobsDecoder) Damaged() int64 { return d.damaged }

func (d *cobsDecoder) Finish() {}

func (d *cobsDecoder) Decode(piece block.Window) {
	for _, b := range piece {
		d.recent = d.recent<<8 | uint16(b)
		for offset := range d.stuffed {
			next := byte(d.recent >> offset)
			if next != 0 && len(d.stuffed[offset]) < maxStuffedBytes {
				d.stuffed[offset] = append(d.stuffed[offset], next)
			} else {
				d.endPacket(offset)
			}
		}
	}
}

func (d *cobsDecoder) endPacket(offset int) {
	stuffed := d.stuffed[offset]
	d.stuffed[offset] = stuffed[:0]
	payload, good := framing.Check(unstuff(stuffed))
	switch {
	case good && len(payload) <= math.MaxUint16:
		d.receiver.Deliver(block.Frame{Data: payload}, payload)
		d.goodOffset = offset
	case offset == d.goodOffset && len(stuffed) > cobsOverheadBytes:
		d.damaged++
	}
}
