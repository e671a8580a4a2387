package packet

import (
	_ "embed"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/radios/internal/framing"
)

// A packet is the access code, its body's length twice, and the body: the
// payload and its CRC-32.
const (
	accessCode    uint64 = 0xACDDA4E2F28C20FC
	headerBytes          = 8 + 2 + 2
	overheadBytes        = headerBytes + framing.CRCBytes

	leadInBytes = 256 // at least; for the receiver's loops to settle
	tailBytes   = 64  // to push the last packet through both ends' filters
)

var packetParameters = []block.Parameter{
	{Name: "payload", Doc: "bytes in a full packet", Min: 1, Max: math.MaxUint16 - framing.CRCBytes, Whole: true},
}

//go:embed encoder.py
var encoderInPython string

func init() {
	block.Register(block.Block{
		Name: "packet.encoder",
		Doc: "Frames a payload in packets, after a lead-in and before a tail.\n" +
			"A packet is the access code ACDDA4E2F28C20FC, a big-endian 16-bit length sent twice, the payload, " +
			"and its little-endian CRC-32, which the length counts. The last packet may be short.",
		Parameters: packetParameters,
		Inputs:     block.In(block.Byte),
		Outputs:    block.Out(block.Byte),
		Configure: func(c block.Config) (block.Design, error) {
			payload := c.Int("payload")
			return block.Design{
				In:  []block.Input{{Rate: payload}},
				Out: []block.Output{{Rate: payload + overheadBytes}},
				New: func() block.Actor {
					return framing.NewSender(&encoder{payloadBytes: payload, filler: rand.NewPCG(1, 2)}, payload)
				},
			}, nil
		},
		Traits: block.Traits{Recodes: true, Packets: block.SendsPackets},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("epy_block", block.Settings{
				"_source_code": encoderInPython,
				"payload":      "${payload}",
				"total":        "os.path.getsize(in_file) if os.path.isfile(in_file) else 0",
				"comment":      "crx: {consume: payload, produce: payload + 16, item: byte}",
			}),
		},
	})
}

type encoder struct {
	payloadBytes int
	filler       *rand.PCG
	streamBytes  int64   // encoded so far
	ledger       *ledger // nil unless a decoder compares
}

// AppendLeadIn sends whole packets' worth, which keeps every later batch whole.
func (e *encoder) AppendLeadIn(dst []byte) []byte {
	packetBytes := e.payloadBytes + overheadBytes
	packets := (leadInBytes + packetBytes - 1) / packetBytes
	return e.appendFiller(dst, packets*packetBytes)
}

func (e *encoder) AppendTail(dst []byte) []byte { return e.appendFiller(dst, tailBytes) }

// appendFiller sends random bytes, whose transitions the receiver's clock needs.
func (e *encoder) appendFiller(dst []byte, count int) []byte {
	dst = slices.Grow(dst, count)
	for range count {
		dst = append(dst, byte(e.filler.Uint64()))
	}
	e.streamBytes += int64(count)
	return dst
}

func (e *encoder) AppendPacket(dst, payload []byte) []byte {
	bodyBytes := len(payload) + framing.CRCBytes
	dst = binary.BigEndian.AppendUint64(dst, accessCode)
	dst = binary.BigEndian.AppendUint16(dst, uint16(bodyBytes))
	dst = binary.BigEndian.AppendUint16(dst, uint16(bodyBytes))
	dst = framing.AppendChecked(dst, payload)

	e.streamBytes += int64(headerBytes + bodyBytes)
	if e.ledger != nil {
		e.ledger.add(8*e.streamBytes, dst[len(dst)-bodyBytes:])
	}
	return dst
}
