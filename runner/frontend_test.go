package runner

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func runAt(t *testing.T, radio string, o Options) (*Result, error) {
	t.Helper()
	p, err := NewPlan(load(t, radio), Knobs{Scale: 2})
	if err != nil {
		t.Fatal(err)
	}
	return p.Run(context.Background(), o)
}

func record(t *testing.T, data []byte, f FrontEnd) {
	t.Helper()
	if _, err := runAt(t, "dbpsk-tx", Options{Streams: Streams{In: bytes.NewReader(data)}, FrontEnd: f, Unpaced: true}); err != nil {
		t.Error(err)
	}
}

func hear(t *testing.T, f FrontEnd) (payload []byte, warnings string) {
	t.Helper()
	var out bytes.Buffer
	r, err := runAt(t, "dbpsk-rx", Options{Streams: Streams{Out: &out}, FrontEnd: f, Unpaced: true})
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), fmt.Sprint(r.Warnings)
}

func TestEveryFormatDecodesAlike(t *testing.T) {
	data, dir := randomBytes(3000), t.TempDir()
	all := []FrontEnd{{RFOut: "x.bin", Format: "cs16"}, {RFOut: "x.wav", Format: "ci16"}, {RFOut: "y.wav", Rate: 2.4e6}, {RFOut: "y.sigmf", Rate: 555_555}}
	for name := range strings.FieldsSeq("cf32 cfile CI16 cs16 ci8 cs8 cu8 WAV sigmf sigmf-meta sigmf-data") {
		all = append(all, FrontEnd{RFOut: "a." + name})
	}
	for name := range strings.FieldsSeq("cf64_le cf64_be cf32_be ci32_le ci32_be ci16_be cu32_le cu32_be cu16_le cu16_be rf32_le ri16_be ru8") {
		all = append(all, FrontEnd{RFOut: "b.sigmf-data", Format: name})
	}
	for _, f := range all {
		f.RFOut = filepath.Join(dir, f.RFOut)
		record(t, data, f)
		in := FrontEnd{RFIn: f.RFOut}
		if filepath.Ext(f.RFOut) == ".bin" {
			in.Format = f.Format
		}
		if got, warnings := hear(t, in); !bytes.Equal(got, data) || strings.Contains(warnings, "resampling") != (f.Rate > 0) || strings.Contains(warnings, "checksum") {
			t.Errorf("%+v gave %d bytes, and %s", f, len(got), warnings)
		}
	}
}

func TestDamagedRecordings(t *testing.T) {
	data, path := randomBytes(256*40), filepath.Join(t.TempDir(), "a.sigmf-data")
	record(t, data, FrontEnd{RFOut: path})
	samples, _ := os.ReadFile(path)
	for i, x := range []float64{math.NaN(), math.Inf(1), -3e38, 1e11} {
		binary.LittleEndian.PutUint32(samples[100_000+40_000*i:], math.Float32bits(float32(x)))
	}
	if err := os.WriteFile(path, samples[:len(samples)-3], 0o600); err != nil {
		t.Fatal(err)
	}
	got, warnings := hear(t, FrontEnd{RFIn: path})
	if !bytes.HasSuffix(got, data[256*12:]) {
		t.Errorf("%d bytes of %d came through", len(got), len(data))
	}
	for _, want := range []string{"cut off", "checksum", "3 bad numbers"} {
		if !strings.Contains(warnings, want) {
			t.Errorf("no %q in %s", want, warnings)
		}
	}
}

// serve gives one connection to a function, and returns its address.
func serve(t *testing.T, handle func(net.Conn)) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		if conn, err := listener.Accept(); err == nil {
			handle(conn)
			_ = conn.Close()
		}
	}()
	return listener.Addr().String()
}

func TestRadioSplitOverTCP(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	data, address, sent := randomBytes(20_000), listener.Addr().String(), make(chan bool)
	_ = listener.Close()
	go func() { defer close(sent); record(t, data, FrontEnd{RFOut: "tcp://" + address}) }()
	if got, _ := hear(t, FrontEnd{RFIn: "tcp-listen://" + address}); !bytes.Equal(got, data) {
		t.Errorf("got %d bytes", len(got))
	}
	<-sent
}

func TestSlowReaderGetsCountedDrops(t *testing.T) {
	received := make(chan int64, 1)
	address := serve(t, func(conn net.Conn) {
		time.Sleep(2 * time.Second)
		n, _ := io.Copy(io.Discard, conn)
		received <- n / 8
	})
	r, err := runAt(t, "dbpsk-tx", Options{FrontEnd: FrontEnd{RFOut: "tcp://" + address}, Duration: 2 * time.Second})
	if err != nil {
		t.Fatal(err)
	}
	if m, got := r.Meters, <-received; *m.LostSamples == 0 || len(m.Gaps) == 0 || got+*m.LostSamples != m.SinkItems {
		t.Errorf("of %d, %d arrived and %d were dropped", m.SinkItems, got, *m.LostSamples)
	}
}

// The server greets, takes five-byte commands, and sends unsigned bytes, as rtl_tcp.c does.
func TestRTLTCP(t *testing.T) {
	data, path := randomBytes(2000), filepath.Join(t.TempDir(), "air.cu8")
	record(t, data, FrontEnd{RFOut: path, Rate: 1.28e6})
	air, _ := os.ReadFile(path)
	commands := make(chan []byte, 1)
	address := serve(t, func(conn net.Conn) {
		_, _ = conn.Write([]byte("RTL0\x00\x00\x00\x05\x00\x00\x00\x1d"))
		asked := make([]byte, 15)
		_, _ = io.ReadFull(conn, asked)
		for commands <- asked; len(air) > 0; air = air[min(len(air), 4097):] {
			_, _ = conn.Write(air[:min(len(air), 4097)])
		}
	})
	var out bytes.Buffer
	_, err := runAt(t, "dbpsk-rx", Options{Streams: Streams{Out: &out}, FrontEnd: FrontEnd{RFIn: "rtl_tcp://" + address}})
	if got := fmt.Sprintf("%x", <-commands); got != fmt.Sprintf("02%08x01%08x03%08x", 1_280_000, 462_562_500, 0) {
		t.Errorf("the commands were %s", got)
	}
	if !strings.Contains(fmt.Sprint(err), "unplugged") || !bytes.Equal(out.Bytes(), data) {
		t.Errorf("got %d bytes, and %v", out.Len(), err)
	}
}
