package frontend

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"syscall"
	"time"
)

const (
	// defaultHost keeps a name that has no host off the network.
	defaultHost = "127.0.0.1"

	// peerTimeout is how long the other end may take to start listening, to answer,
	// or to take the last samples. It allows for two programs being started together.
	peerTimeout = 5 * time.Second
	// redialInterval is the pause after a refused connection: too short for a person
	// to notice, and long enough not to keep a core busy.
	redialInterval = 50 * time.Millisecond
	// cancelledWriteTimeout is how long writes may go on once a run is cancelled. It
	// lets the last samples out, and frees a write that a stalled reader has blocked.
	cancelledWriteTimeout = time.Second
)

// connect makes or awaits one connection, which lasts until r is closed. The name
// is SCHEME://HOST:PORT, in which HOST may be empty.
func (r *Radio) connect(ctx context.Context, name string) (net.Conn, error) {
	address, err := tcpAddress(name)
	if err != nil {
		return nil, err
	}
	open := dial
	if strings.HasPrefix(name, listenPrefix) {
		open = accept
	}
	conn, err := open(ctx, address)
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n  check the address, and that the other end is running", name, err)
	}

	context.AfterFunc(ctx, func() {
		_ = conn.SetWriteDeadline(time.Now().Add(cancelledWriteTimeout)) // it may be closed already
	})
	r.onClose(func() { _ = conn.Close() }) // every write has been checked
	return conn, nil
}

// tcpAddress returns the HOST:PORT in a name.
func tcpAddress(name string) (string, error) {
	_, address, _ := strings.Cut(strings.TrimSuffix(name, "/"), "://")
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return "", fmt.Errorf("%s has no port\n  write HOST:PORT, as in tcp://127.0.0.1:5000", name)
	}
	return net.JoinHostPort(cmp.Or(host, defaultHost), port), nil
}

// accept listens until one connection comes, or ctx ends.
func accept(ctx context.Context, address string) (net.Conn, error) {
	var config net.ListenConfig
	listener, err := config.Listen(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	defer listener.Close()

	// Accept takes no context, but returns when the listener is closed.
	stop := context.AfterFunc(ctx, func() { _ = listener.Close() })
	defer stop()

	conn, err := listener.Accept()
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return conn, nil
}

// dial connects, trying again for up to peerTimeout while nothing is listening.
func dial(ctx context.Context, address string) (net.Conn, error) {
	dialer := net.Dialer{Timeout: peerTimeout}
	begun := time.Now()
	for {
		conn, err := dialer.DialContext(ctx, "tcp", address)
		refused := errors.Is(err, syscall.ECONNREFUSED)
		if !refused || time.Since(begun) > peerTimeout {
			return conn, err
		}
		time.Sleep(redialInterval)
	}
}
