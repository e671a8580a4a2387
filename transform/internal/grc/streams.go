package grc

// A virtual sink passes its stream to the virtual sources that have the same stream_id.
const (
	virtualSource = "virtual_source"
	virtualSink   = "virtual_sink"
)

func (b *instance) streamID() string { return b.parameters["stream_id"].text }

// isWire reports whether a block only passes its streams on.
func (b *instance) isWire() bool { return b.bypassed || b.id == virtualSource || b.id == virtualSink }

// A wiring says where each input's items come from.
type wiring struct {
	feeds map[port]port        // the output that is joined to each input
	sinks map[string]*instance // the virtual sinks, by their stream_id
	// maxHops is the number of streams. A longer path must be going round a ring.
	maxHops int
}

// directStreams returns the streams between real blocks, through virtual and bypassed ones.
func (f *Flowgraph) directStreams() []stream {
	w := newWiring(f.streams)
	var direct []stream
	for _, s := range f.streams {
		if s.to.block.isWire() {
			continue
		}
		s.from = w.origin(s)
		if s.from.block != nil {
			direct = append(direct, s)
		}
	}
	return direct
}

func newWiring(streams []stream) wiring {
	w := wiring{feeds: map[port]port{}, sinks: map[string]*instance{}, maxHops: len(streams)}
	for _, s := range streams {
		if other, taken := w.feeds[s.to]; taken && other != s.from {
			panic(s.pos.Errorf("%s is fed by both %s and %s", s.to, other, s.from).Fix("disable one of them"))
		}
		w.feeds[s.to] = s.from
		if s.to.block.id == virtualSink {
			w.sinks[s.to.block.streamID()] = s.to.block
		}
	}
	return w
}

// origin follows a stream back to the output of a real block. If there is none, the port
// returned has no block.
func (w wiring) origin(s stream) port {
	from := s.from
	for hops := 0; from.block != nil && from.block.isWire(); hops++ {
		if hops > w.maxHops {
			panic(s.pos.Errorf("%s is fed by a ring of virtual or bypassed blocks", s.to))
		}
		input := from // a bypassed block joins each output to the input of the same number
		if from.block.id == virtualSource {
			input.block = w.sinks[from.block.streamID()]
		}
		from = w.feeds[input]
	}
	return from
}
