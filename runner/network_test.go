package runner

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func listenLocally(t *testing.T) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	return listener
}

// serve gives one connection to a function, and returns its address.
func serve(t *testing.T, handle func(net.Conn)) string {
	t.Helper()
	listener := listenLocally(t)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		handle(conn)
		_ = conn.Close()
	}()
	return listener.Addr().String()
}

func TestRadioSplitOverTCP(t *testing.T) {
	// The receiver does its own listening, so this only finds it a free port.
	listener := listenLocally(t)
	address := listener.Addr().String()
	_ = listener.Close()

	payload := randomBytes(20_000)
	sent := make(chan struct{})
	go func() {
		defer close(sent)
		record(t, payload, FrontEnd{RFOut: "tcp://" + address})
	}()
	got, _ := hear(t, FrontEnd{RFIn: "tcp-listen://" + address})
	if !bytes.Equal(got, payload) {
		t.Errorf("got %d bytes of %d", len(got), len(payload))
	}
	<-sent
}

func TestSlowReaderGetsCountedDrops(t *testing.T) {
	const stall = 2 * time.Second // long enough to fill the sockets' buffers
	samplesRead := make(chan int64, 1)
	address := serve(t, func(conn net.Conn) {
		time.Sleep(stall)
		n, _ := io.Copy(io.Discard, conn)
		samplesRead <- n / complexBytes
	})
	o := Options{FrontEnd: FrontEnd{RFOut: "tcp://" + address}, Duration: stall}
	m := mustRun(t, frontEndPlan(t, "dbpsk-tx"), o).Meters
	arrived := <-samplesRead
	if *m.LostSamples == 0 || len(m.Gaps) == 0 {
		t.Errorf("%d samples were dropped, in %d gaps", *m.LostSamples, len(m.Gaps))
	}
	if arrived+*m.LostSamples != m.SinkItems {
		t.Errorf("of %d, %d arrived and %d were dropped", m.SinkItems, arrived, *m.LostSamples)
	}
}

// The server greets, takes five-byte commands, and sends unsigned bytes, as rtl_tcp.c does.
func TestRTLTCP(t *testing.T) {
	const (
		greeting     = "RTL0\x00\x00\x00\x05\x00\x00\x00\x1d" // an R820T tuner, with 29 gains
		commandBytes = 5
		chunkBytes   = 4097 // odd, so that writes end within a sample
		rate         = 1_280_000
		frequency    = 462_562_500
	)
	payload := randomBytes(2000)
	path := filepath.Join(t.TempDir(), "air.cu8")
	record(t, payload, FrontEnd{RFOut: path, Rate: rate})
	air := mustRead(t, path)

	commands := make(chan []byte, 1)
	address := serve(t, func(conn net.Conn) {
		_, _ = conn.Write([]byte(greeting))
		asked := make([]byte, 3*commandBytes)
		_, _ = io.ReadFull(conn, asked)
		commands <- asked
		for chunk := range slices.Chunk(air, chunkBytes) {
			_, _ = conn.Write(chunk)
		}
	})
	var out bytes.Buffer
	o := Options{Streams: Streams{Out: &out}, FrontEnd: FrontEnd{RFIn: "rtl_tcp://" + address}}
	_, err := frontEndPlan(t, "dbpsk-rx").Run(context.Background(), o)

	// Command 2 sets the rate, 1 the frequency, and 3 with 0 leaves the gain to the tuner.
	want := fmt.Sprintf("02%08x01%08x03%08x", rate, frequency, 0)
	got := fmt.Sprintf("%x", <-commands)
	if got != want {
		t.Errorf("the commands were %s, want %s", got, want)
	}
	checkErrorSays(t, err, "unplugged")
	if !bytes.Equal(out.Bytes(), payload) {
		t.Errorf("got %d bytes of %d", out.Len(), len(payload))
	}
}
