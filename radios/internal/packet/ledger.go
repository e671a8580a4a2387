package packet

import "sync/atomic"

// A ledger is a ring of the packets on their way from an encoder to a decoder. The two may
// run on different cores, so each keeps its last sight of the other's count, and the
// counts lie in cache lines of their own.
type ledger struct {
	entries []entry

	_       [128]byte
	written atomic.Int64
	limit   int64 // the encoder may write this many, as of its last sight of read

	_         [128]byte
	read      atomic.Int64
	available int64 // the decoder's last sight of written

	_ [128]byte
}

// An entry is a packet's body, and the bit of the stream at which it ends.
type entry struct {
	end  int64
	body []byte
}

// newLedger makes room for count bodies of up to size bytes.
func newLedger(count, size int) *ledger {
	l := &ledger{entries: make([]entry, count)}
	room := make([]byte, count*size)
	for i := range l.entries {
		l.entries[i].body = room[i*size : i*size : (i+1)*size]
	}
	return l
}

func (l *ledger) at(n int64) *entry { return &l.entries[n%int64(len(l.entries))] }

// add records a packet if there is room; one left out is only not compared.
func (l *ledger) add(end int64, body []byte) {
	n := l.written.Load()
	if n == l.limit {
		l.limit = l.read.Load() + int64(len(l.entries))
	}
	if n == l.limit {
		return
	}
	e := l.at(n)
	e.end = end
	e.body = append(e.body[:0], body...)
	l.written.Store(n + 1)
}

// peek returns the i-th oldest entry, or nil.
func (l *ledger) peek(i int) *entry {
	n := l.read.Load() + int64(i)
	if n >= l.available {
		l.available = l.written.Load()
	}
	if n >= l.available {
		return nil
	}
	return l.at(n)
}

// dropBefore forgets the packets that end before a bit.
func (l *ledger) dropBefore(end int64) {
	for e := l.peek(0); e != nil && e.end < end; e = l.peek(0) {
		l.read.Add(1)
	}
}
