package block

import (
	"context"
	"errors"
	"io"
)

// An Actor is a running block.
type Actor interface {
	// Fire does a batch of whole firings. Its results must not depend on how firings are
	// batched, and once it is under way it should not allocate.
	//
	// A source ends its stream by returning io.EOF. One that has nothing to give should not
	// wait for long, but return ErrNothingYet. Any other error ends the run.
	Fire(*Firing) error
}

// ErrNothingYet is what a source returns when it is waiting for the world outside. The rest
// of the radio and its controls carry on, and the source is fired again within a millisecond
// or so. The items left in its windows count, so it must shorten them.
var ErrNothingYet = errors.New("nothing has arrived yet")

// A Firing holds a window on each channel, valid during one call. An actor that
// takes or yields less than a whole window shortens it. It must not write to an input.
type Firing struct {
	In, Out []Window
	// Held is how many of the items taken so far have yet to show in the output. It starts
	// as the Design's GroupDelay, and an actor whose delay varies keeps it up to date.
	Held int
}

// Stateless returns a Design.New for a block whose only state is its inputs' history.
func Stateless(fire func(*Firing)) func() Actor {
	return func() Actor { return stateless(fire) }
}

type stateless func(*Firing)

func (fire stateless) Fire(f *Firing) error {
	fire(f)
	return nil
}

// A Flusher has more to say when its input has ended.
type Flusher interface {
	// Flush is given the items left over and room for at least one firing, until
	// it reports that it is done.
	Flush(*Firing) (done bool, err error)
}

// A Starter holds something outside the radio, such as a file or a socket.
type Starter interface {
	// Start comes before the first firing. When a running radio replaces an actor,
	// the new one is started before the old one is closed.
	Start(Run) error
	// Close follows each Start that succeeded, however the run ends.
	Close() error
}

// A Run describes the run that an actor is started for.
type Run struct {
	// Context ends when the run is interrupted.
	Context context.Context
	// Trial says that crx is only timing a few firings, as it does before and after a
	// real run. The actor should leave the user's files and devices as they are.
	Trial bool
}

// A Retuner takes new values of its Live parameters while it runs.
type Retuner interface {
	// Retune comes between two firings, with a Config that Configure has accepted and
	// that differs only in Live parameters. The actor keeps the rest of its state.
	Retune(Config)
}

// A Merger is an element-wise actor that can share a pass over the items with the next one.
type Merger interface {
	// Merge returns an actor whose output is, bit for bit, that of this one followed by
	// next, or nil if it has none. Both have one input. The result is fired in their
	// place, and is thrown away when either is retuned.
	Merge(next Actor) Actor
}

// A Source is an endpoint that takes its items from outside.
type Source interface {
	// ReadFromOutside gives it a stream of raw, little-endian items. A read may fail with
	// ErrNothingYet, which the actor passes on. If it is given no stream, it makes up its own.
	ReadFromOutside(io.Reader)
}

// A Sink is an endpoint that gives its items to the outside.
type Sink interface {
	// WriteToOutside gives it a stream for raw, little-endian items.
	WriteToOutside(io.Writer)
}
