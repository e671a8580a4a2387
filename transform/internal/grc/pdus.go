package grc

import "github.com/crx-radio/crx/transform/internal/grnet"

// A PDU is a packet that travels as a message. Where a flowgraph shows how long they are, the block
// that turns them into a stream needs room for a whole one.

// setPDURates gives such a block a firing of its longest PDU, if that is known.
func (r *resolver) setPDURates(u *use, b *grnet.Block) {
	bytes := r.pduBytes(u, 0)
	if bytes == 0 || len(b.Out) == 0 || b.Out[0].Item.Length == 0 {
		return
	}
	length := max(bytes/int64(b.Out[0].Item.Bytes()), 1)
	u.packets = []int64{length}
	for _, s := range b.Out {
		s.Produce = length
	}
}

// pduBytes returns the most bytes in a PDU that a block is sent, or 0 if that is not known.
func (r *resolver) pduBytes(u *use, hops int) int64 {
	const mostHops = 20 // which also ends a ring
	sender := u.names.flowgraph.onlySender(u.localName)
	if sender == nil || hops > mostHops {
		return 0
	}
	if b := r.blockIn(u.names, sender); b != nil {
		r.describe(b)
		isPacketSink := len(b.In) == 1 && b.In[0].HasPacketLength && len(b.Out) == 0
		if !isPacketSink {
			return 0
		}
		return min(b.In[0].Consume*int64(b.In[0].Takes.Bytes()), maxCount)
	}

	relay := &use{instance: sender, localName: sender.name, names: u.names}
	relay.row, relay.isStock = r.library.Rates.find(sender)
	if relay.row["pdu"] == "" || sender.bypassed {
		return 0
	}
	if given := r.pduBytes(relay, hops+1); given > 0 {
		relay.packets = []int64{given}
	}
	bytes, _ := relay.wholeCount("pdu", 0)
	return bytes
}

// onlySender returns the block that sends messages to another, if just one does.
func (f *Flowgraph) onlySender(name string) *instance {
	var sender *instance
	for _, c := range f.messages {
		if c[2] != name {
			continue
		}
		if sender != nil {
			return nil
		}
		sender = f.byName[c[0]]
	}
	return sender
}

// blockIn returns the network's block for one in a use of a flowgraph, or nil if no stream joins it.
func (r *resolver) blockIn(names *namespace, b *instance) *grnet.Block {
	for _, joined := range r.network.Blocks {
		if u := r.useFor[joined]; u.names == names && u.localName == b.name {
			return joined
		}
	}
	return nil
}
