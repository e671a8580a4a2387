package main

import (
	_ "embed"
	"encoding/binary"
	"hash/crc32"
	"math/bits"
	"slices"

	"github.com/crx-radio/crx/radios/block"
)

//go:embed decode.py
var decoderInPython string

func init() {
	block.Register(block.Block{
		Name: "beacon.decode",
		Doc: "Yields the payloads of beacon.encode's packets whose call sign and CRC hold.\n" +
			"It does not search for them, so the stream must start with one.",
		Parameters: append(slices.Clone(packetParameters), block.Parameter{
			Name: "tolerance", Doc: "wrong bits that a call sign may have",
			Max: 64, Whole: true, Optional: true, Live: true,
		}),
		Inputs:  block.In(block.Byte),
		Outputs: block.Out(block.Byte),
		Configure: func(c block.Config) (block.Design, error) {
			payload := c.Int("payload")
			return block.Design{
				In:  []block.Input{{Rate: packetBytes(c)}},
				Out: []block.Output{{Rate: payload, Bound: payload}}, // a damaged packet gives nothing
				New: func() block.Actor {
					d := &decoder{callSign: c.Text("call.sign"), packetBytes: packetBytes(c)}
					d.Retune(c)
					return d
				},
			}, nil
		},
		Traits: block.Traits{Recodes: true, Packets: block.ReceivesPackets, Inverse: "beacon.encode"},
		Meters: []block.Meter{
			{Name: "strangers", Doc: "packets dropped for their call sign", Counter: true},
		},
		Counterparts: []block.Counterpart{
			block.GNURadio.Counterpart("epy_block", block.Settings{
				"_source_code": decoderInPython,
				"call_sign":    "${call.sign}",
				"payload":      "${payload}",
				"tolerance":    "${tolerance}",
			}),
		},
	})
}

type decoder struct {
	callSign    string
	packetBytes int
	tolerance   int

	counts    block.Packets
	strangers int64
}

func (d *decoder) Retune(c block.Config)            { d.tolerance = c.Int("tolerance") }
func (d *decoder) CountPackets() block.Packets      { return d.counts }
func (d *decoder) ReadMeter(string) (float64, bool) { return float64(d.strangers), true }

func (d *decoder) Fire(f *block.Firing) error {
	dst := f.Out[0][:0]
	for packet := range slices.Chunk(f.In[0], d.packetBytes) {
		dst = append(dst, d.decode(packet)...)
	}
	f.Out[0] = dst
	return nil
}

// decode returns a packet's payload, or nil.
func (d *decoder) decode(packet []byte) []byte {
	wrongBits := 0
	for i := range len(d.callSign) {
		wrongBits += bits.OnesCount8(packet[i] ^ d.callSign[i])
	}
	if wrongBits > d.tolerance {
		d.strangers++
		return nil
	}
	body := packet[len(d.callSign) : len(packet)-crcBytes]
	crc := binary.LittleEndian.Uint32(packet[len(packet)-crcBytes:])
	length := int(body[0])
	if crc != crc32.ChecksumIEEE(body) || length >= len(body) {
		d.counts.Damaged++
		return nil
	}
	d.counts.Good++
	return body[1:][:length]
}
