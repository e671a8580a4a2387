package main

import (
	_ "embed"
	"encoding/binary"
	"hash/crc32"
	"slices"

	"github.com/crx-radio/crx/radios/block"
)

// A packet is a call sign, a body and the body's CRC-32. The body is a byte that counts the
// payload, and the payload, filled up with zeros. So every packet has one length.
const crcBytes = 4

func packetBytes(c block.Config) int {
	return len(c.Text("call.sign")) + 1 + c.Int("payload") + crcBytes
}

var packetParameters = []block.Parameter{
	{Name: "call.sign", Doc: "that opens each packet", Kind: block.Text},
	{Name: "payload", Doc: "bytes in a full packet", Min: 1, Max: 255, Whole: true},
}

//go:embed encode.py
var encoderInPython string

func init() {
	block.Register(block.Block{
		Name:       "beacon.encode",
		Doc:        "Sends a payload in packets of one length, each behind a call sign.",
		Parameters: packetParameters,
		Inputs:     block.In(block.Byte),
		Outputs:    block.Out(block.Byte),
		Configure: func(c block.Config) (block.Design, error) {
			return block.Design{
				In:  []block.Input{{Rate: c.Int("payload")}},
				Out: []block.Output{{Rate: packetBytes(c)}},
				New: func() block.Actor { return &encoder{callSign: c.Text("call.sign"), payload: c.Int("payload")} },
			}, nil
		},
		Traits: block.Traits{Recodes: true, Packets: block.SendsPackets},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("epy_block", block.Settings{
				"_source_code": encoderInPython, "call_sign": "${call.sign}", "payload": "${payload}",
			}),
		},
	})
}

type encoder struct {
	callSign string
	payload  int
	sent     int64
}

func (e *encoder) CountPackets() block.Packets { return block.Packets{Sent: e.sent} }

func (e *encoder) Fire(f *block.Firing) error {
	dst := f.Out[0][:0]
	for payload := range slices.Chunk(f.In[0], e.payload) {
		dst = append(dst, e.callSign...)
		body := len(dst)
		dst = append(dst, byte(len(payload)))
		dst = append(dst, payload...)
		for range e.payload - len(payload) {
			dst = append(dst, 0)
		}
		dst = binary.LittleEndian.AppendUint32(dst, crc32.ChecksumIEEE(dst[body:]))
		e.sent++
	}
	f.Out[0] = dst
	return nil
}

// Flush sends what is left over as one more packet.
func (e *encoder) Flush(f *block.Firing) (done bool, err error) { return true, e.Fire(f) }
