package runner

import (
	"fmt"

	"github.com/crx-radio/crx/internal/frontend"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/engine"
)

// A Payload names a radio's input and output: a file, - for a pipe, or tun:NAME. A .wav
// file is sound to a radio whose payload is REAL32, and a .pcap file is frames to 802.11.
type Payload struct{ In, Out string }

// beside returns the arc at an endpoint and the node at its other end, or -1 twice.
func (p *Plan) beside(role block.Role) (arc, node int) {
	g := p.layout.Graph
	if node = endpoint(g, role); node < 0 {
		return -1, -1
	} else if n := g.Nodes[node]; role == block.PayloadIn {
		return n.Out[0], g.Arcs[n.Out[0]].To
	}
	arc = g.Nodes[node].In[0]
	return arc, g.Arcs[arc].From
}

func (p *Plan) payloadEnd(name string, role block.Role) frontend.PayloadEnd {
	end, g := frontend.PayloadEnd{Name: name}, p.layout.Graph
	if arc, node := p.beside(role); arc >= 0 {
		if end.Wifi = g.Nodes[node].Block.Traits.Frames == block.WifiFrames; g.Arcs[arc].Item.Scalar == radios.Real {
			end.Sound = frontend.Sound{Channels: g.Arcs[arc].Item.Length, Rate: p.layout.Rates[arc]}
		}
	}
	return end
}

// passFrames tells the blocks beside the endpoints where the streams hold whole frames.
func (p *Plan) passFrames(e *engine.Engine, s Streams) error {
	refusal := fmt.Errorf("%s does not carry whole frames\n  put cobs.encode or wifi.encode straight after data.source, and the decoder straight before data.sink", p.radio.Spec.Name)
	if _, framed := s.In.(interface{ Framed() }); framed {
		_, node := p.beside(block.PayloadIn)
		taker, ok := e.Block(node).(block.FrameCarrier)
		if !ok || e.Graph.Nodes[node].Block.Traits.Frames == block.NoFrames {
			return refusal
		}
		taker.CarryFrames()
	}
	if _, framed := s.Out.(interface{ Framed() }); framed {
		_, node := p.beside(block.PayloadOut)
		giver, ok := e.Block(node).(block.FrameCarrier)
		if !ok || e.Graph.Nodes[node].Block.Traits.Frames == block.NoFrames {
			return refusal
		}
		giver.CarryFrames()
	}
	return nil
}
