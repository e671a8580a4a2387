package grnet

import (
	"os"

	"golang.org/x/sys/cpu"

	"github.com/crx-radio/crx/internal/multiples"
)

// DefaultBytes is the size of a buffer for which nothing asks otherwise.
const DefaultBytes = 64 << 10

// A Machine holds what GNU Radio's buffers depend on, beside the flowgraph.
type Machine struct {
	PageBytes int64
	// VectorBytes is the alignment that VOLK, GNU Radio's library of kernels, asks for.
	VectorBytes int64
}

// ThisMachine describes the one that the program is running on.
func ThisMachine() Machine {
	m := Machine{PageBytes: int64(os.Getpagesize()), VectorBytes: 16}
	switch {
	case cpu.X86.HasAVX512F:
		m.VectorBytes = 64
	case cpu.X86.HasAVX:
		m.VectorBytes = 32
	}
	return m
}

// multiple returns the least number of outputs that GNU Radio wants room for, before it calls a block.
func (m Machine) multiple(b *Block) int64 {
	if b.AlignedBytes > 0 {
		return max(m.VectorBytes/b.AlignedBytes, b.Multiple)
	}
	return b.Multiple
}

// sizes holds the items of each output's buffer. One place in each always stays empty.
type sizes map[output]int64

// allocate returns the buffers that GNU Radio gives a network. One that it cannot make has a size of 0.
func (m Machine) allocate(n *Network) sizes {
	forReaders := sizes{}
	for _, s := range n.Streams {
		// Each reader is given room for two of its steps, as far as it has declared them.
		step := float64(m.multiple(s.To))/s.To.Declared + float64(s.To.History+s.To.Delay+1)
		const largest = 1 << 40
		forReaders[s.output()] = max(forReaders[s.output()], int64(min(2*step, largest)))
	}
	allocated := sizes{}
	for _, s := range n.Streams {
		own := m.ownSize(s)
		if own > 0 {
			allocated[s.output()] = multiples.RoundUp(max(own, forReaders[s.output()]), m.pageItems(s))
		}
	}
	return allocated
}

// ownSize returns the size that a stream's producer asks for. A maximum can only lower it, and a minimum only
// raise it. Given both, GNU Radio heeds the maximum alone.
func (m Machine) ownSize(s *Stream) int64 {
	multiple := m.multiple(s.From)
	items := max(DefaultBytes/int64(s.item().Bytes()), 2*multiple)
	switch {
	case s.Maxoutbuf > 0:
		return multiples.RoundDown(min(items, s.Maxoutbuf), multiple)
	case s.Minoutbuf > 0:
		return multiples.RoundDown(max(items, s.Minoutbuf), multiple)
	}
	return items
}

// pageItems returns the fewest items of a stream that fill whole pages.
func (m Machine) pageItems(s *Stream) int64 {
	return m.PageBytes / multiples.GCD(int64(s.item().Bytes()), m.PageBytes)
}
