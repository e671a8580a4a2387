package grc

// A virtual sink passes its stream to the virtual sources that have the same stream_id.
const (
	virtualSource = "virtual_source"
	virtualSink   = "virtual_sink"
)

// A streamID joins virtual blocks within one use of a flowgraph.
type streamID struct {
	names *namespace
	text  string
}

func (u *use) streamID() streamID {
	return streamID{names: u.names, text: u.parameters["stream_id"].text}
}

// A wiring says where each input's items come from.
type wiring struct {
	useOf map[*instance]*use
	feeds map[port]port          // the output that is joined to each input
	sinks map[streamID]*instance // the virtual sinks
	// maxHops is the number of streams. A longer path must be going round a ring.
	maxHops int
}

// directStreams returns the streams between real blocks, through those that are only wires.
func (r *resolver) directStreams() []stream {
	w := wiring{useOf: r.useOf, feeds: map[port]port{}, sinks: map[streamID]*instance{}, maxHops: len(r.streams)}
	var streams []stream
	for _, s := range r.streams {
		if r.carriesMessages(s) {
			r.messages++
		} else if w.add(s) {
			streams = append(streams, s)
		}
	}

	var direct []stream
	for _, s := range streams {
		if r.useOf[s.to.block].isWire {
			continue
		}
		s.from = w.origin(s)
		if s.from.block != nil {
			direct = append(direct, s)
		}
	}
	return direct
}

// carriesMessages reports whether a connection with numbered ports is no stream after all.
func (r *resolver) carriesMessages(s stream) bool {
	for side, end := range map[side]port{outputs: s.from, inputs: s.to} {
		u := r.useOf[end.block]
		if u.isWire && u.parameters["type"].text == messageType {
			return true
		}
		if u.row == nil {
			continue
		}
		if t, _ := u.typeInRow(side, end.index); t.name == messageType {
			return true
		}
	}
	return false
}

// add takes in a stream, and reports whether it is new.
func (w wiring) add(s stream) bool {
	other, isTaken := w.feeds[s.to]
	if isTaken && other != s.from {
		panic(s.pos.Errorf("%s is fed by both %s and %s", s.to, other, s.from).Fix("disable one of them"))
	}
	w.feeds[s.to] = s.from
	if s.to.block.id == virtualSink {
		w.sinks[w.useOf[s.to.block].streamID()] = s.to.block
	}
	return !isTaken
}

// origin follows a stream back to the output of a real block. If there is none, the port
// returned has no block.
func (w wiring) origin(s stream) port {
	from := s.from
	for hops := 0; from.block != nil && w.useOf[from.block].isWire; hops++ {
		if hops > w.maxHops {
			panic(s.pos.Errorf("%s is fed by a ring of virtual or bypassed blocks", s.to))
		}
		input := from // a bypassed block or a pad joins each output to the input of the same number
		if from.block.id == virtualSource {
			input.block = w.sinks[w.useOf[from.block].streamID()]
		}
		from = w.feeds[input]
	}
	return from
}
