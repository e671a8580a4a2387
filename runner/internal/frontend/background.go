package frontend

import (
	"context"
	"io"
	"time"

	"github.com/crx-radio/crx/radios/block"
)

// briefWait is how long a read waits for a stream before it has nothing yet. A stream that is
// flowing answers well within it.
const briefWait = time.Millisecond

// A background reader calls another on a goroutine of its own, so that a silent stream holds
// up nothing else. It ends when its context does.
type background struct {
	ctx  context.Context
	from io.Reader
	// readsAhead has it fetch the next chunk while the last is being taken. Otherwise it reads
	// only when it is asked, and no more than it is asked for.
	readsAhead bool
	// patient makes Read wait for data, as a decoder needs. Otherwise it fails with block.ErrNothingYet.
	patient bool

	filling, spare []byte // the buffers, which take turns
	pending        bool   // a goroutine is reading
	waited         bool   // for that read, once already
	results        chan readResult
	timer          *time.Timer
	unread         []byte
	err            error // to return after the unread bytes
}

type readResult struct {
	n   int
	err error
}

func newBackground(ctx context.Context, from io.Reader) *background {
	return &background{ctx: ctx, from: from, results: make(chan readResult, 1)}
}

// Impatient returns a reader that fails with block.ErrNothingYet where another would wait.
// A read of the other may still be waiting after ctx has ended.
func Impatient(ctx context.Context, from io.Reader) io.Reader { return newBackground(ctx, from) }

// interruptible returns a reader of a pipe or connection, which waits for data until ctx ends.
func interruptible(ctx context.Context, from io.Reader) *background {
	b := newBackground(ctx, from)
	b.readsAhead = true
	b.patient = true
	return b
}

func (b *background) Read(dst []byte) (int, error) {
	for len(b.unread) == 0 && b.err == nil {
		if !b.await(len(dst)) {
			return 0, block.ErrNothingYet
		}
	}
	n := copy(dst, b.unread)
	b.unread = b.unread[n:]
	if len(b.unread) > 0 {
		return n, nil
	}
	return n, b.err
}

// await starts a read if none is under way, and reports whether that or the context has ended.
func (b *background) await(bytes int) bool {
	if !b.pending {
		b.startRead(bytes)
	}
	var timeout <-chan time.Time
	if !b.patient && len(b.results) == 0 && b.ctx.Err() == nil {
		if b.waited {
			return false
		}
		b.waited = true
		timeout = b.startTimer()
	}
	select {
	case result := <-b.results:
		b.accept(result)
	case <-b.ctx.Done():
		b.err = io.EOF
	case <-timeout:
		return false
	}
	return true
}

func (b *background) accept(result readResult) {
	b.pending = false
	b.unread = b.filling[:result.n]
	b.err = result.err
	if b.readsAhead && b.err == nil {
		b.filling, b.spare = b.spare, b.filling
		b.startRead(chunkBytes)
	}
}

func (b *background) startRead(bytes int) {
	if b.readsAhead {
		bytes = chunkBytes
	}
	if cap(b.filling) < bytes {
		b.filling = make([]byte, bytes)
	}
	b.pending = true
	b.waited = false
	go func(into []byte) {
		n, err := b.from.Read(into)
		b.results <- readResult{n: n, err: err}
	}(b.filling[:bytes])
}

func (b *background) startTimer() <-chan time.Time {
	if b.timer == nil {
		b.timer = time.NewTimer(briefWait)
	} else {
		b.timer.Reset(briefWait)
	}
	return b.timer.C
}

// decodeInBackground returns an impatient reader of a decoder, whose own stream is ended by
// cancel. The function returned ends that stream, and waits until the decoder is out of use.
func decodeInBackground(ctx context.Context, cancel context.CancelFunc, decoder io.Reader) (*background, func()) {
	b := newBackground(ctx, decoder)
	stop := func() {
		cancel()
		if b.pending {
			<-b.results
			b.pending = false
			b.err = io.EOF
		}
	}
	return b, stop
}
