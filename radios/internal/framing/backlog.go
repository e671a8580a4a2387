// Package framing holds what the packet blocks share: an actor that cuts a payload into
// packets, and one that gives the payloads of packets. Each is completed by a format.
package framing

import "github.com/crx-radio/crx/radios/block"

// A backlog is output that a block has made and the channel has yet to take. It lets a
// packet be of any length, whatever the block's rates.
type backlog struct {
	ready    []byte
	sent     int  // of ready
	finished bool // the producer has had its last word
	// onDemand makes nothing while the output is full. A packet made early would wait here,
	// and add to the latency.
	onDemand bool
}

// A producer adds to a backlog.
type producer interface {
	// produce takes some of the input, and returns how much.
	produce(in block.Window) (used int)
	// finish comes after the last of the input.
	finish()
}

// fire passes on what is ready, and has more made from the input whenever none is left.
func (b *backlog) fire(f *block.Firing, p producer) {
	in := f.In[0]
	out := f.Out[0]
	for {
		n := copy(out, b.ready[b.sent:])
		out = out[n:]
		b.sent += n
		if b.sent < len(b.ready) {
			break // the output is full
		}
		b.ready = b.ready[:0]
		b.sent = 0
		if len(in) == 0 || b.onDemand && len(out) == 0 {
			break
		}
		in = in[p.produce(in):]
	}
	f.In[0] = f.In[0][:len(f.In[0])-len(in)]
	f.Out[0] = f.Out[0][:len(f.Out[0])-len(out)]
}

// flush is fire, but has the producer finish once all else has gone.
func (b *backlog) flush(f *block.Firing, p producer) (done bool) {
	if len(f.In[0]) == 0 && len(b.ready) == 0 && !b.finished {
		p.finish()
		b.finished = true
	}
	b.fire(f, p)
	return b.finished && len(b.ready) == 0
}
