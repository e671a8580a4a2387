package frontend

import (
	"io"
	"net"
	"time"
)

// backlogPerSocketBuffer is how many times larger a lossySender's backlog is than
// its socket's buffer. What waits in the socket adds to the lag and cannot be
// dropped, so it is kept to a small part.
const backlogPerSocketBuffer = 4

// A lossySender writes samples to a connection without ever waiting for it, so
// that a slow reader loses samples and does not hold up a paced radio.
type lossySender struct {
	name  string
	conn  net.Conn
	queue *backlog
	done  chan error // receives the result of send
}

// startLossySender starts sending to RFOut's connection, until r is closed.
func (r *Radio) startLossySender(conn net.Conn, sampleBytes int, rate float64) *lossySender {
	s := &lossySender{
		name:  r.RFOut,
		conn:  conn,
		queue: newBacklog(sampleBytes, rate),
		done:  make(chan error, 1),
	}
	if tcp, ok := conn.(*net.TCPConn); ok {
		_ = tcp.SetWriteBuffer(s.queue.limitBytes / backlogPerSocketBuffer) // failing only adds lag
	}
	go s.send()
	r.losses = append(r.losses, s.queue.lost)
	r.onClose(func() { s.queue.end(io.EOF) })
	return s
}

// Write queues src. It returns the error of any earlier send that failed.
func (s *lossySender) Write(src []byte) (int, error) {
	return s.queue.Write(src)
}

// send copies the queue to the connection, until the one ends or the other fails.
func (s *lossySender) send() {
	// The wrapper hides the connection's ReadFrom, which would add "readfrom" and the
	// addresses to an error that has them already.
	_, err := io.Copy(struct{ io.Writer }{Writer: s.conn}, s.queue)
	s.queue.end(named(s.name, err))
	s.done <- err
}

// drain waits up to peerTimeout for the reader to take what is queued.
func (s *lossySender) drain() error {
	s.queue.end(io.EOF)
	_ = s.conn.SetWriteDeadline(time.Now().Add(peerTimeout)) // a closed connection fails its write anyway
	return named(s.name, <-s.done)
}
