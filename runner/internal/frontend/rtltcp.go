package frontend

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"strings"
	"time"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner/internal/frontend/recording"
)

// rtl_tcp is the server that comes with the RTL-SDR's driver. It sends an
// rtlGreeting and then samples without end, and takes commands at any time. It never
// answers a command, so what it really set is unknown.

const (
	rtlDefaultPort = "1234"
	rtlMagic       = "RTL0"
	rtlDatatype    = "cu8"
)

// An rtlGreeting is the first that the server sends. Its numbers are big-endian.
type rtlGreeting struct {
	Magic [4]byte
	Tuner uint32 // a key of rtlTuners
	_     uint32 // how many steps of gain the tuner has
}

// A command is one of these bytes and then a big-endian 32-bit number.
const (
	rtlSetFrequency = 1 // in Hz
	rtlSetRate      = 2 // in samples a second
	rtlSetGainMode  = 3 // rtlAutomaticGain or rtlManualGain
	rtlSetGain      = 4 // in tenths of a dB
)

const (
	rtlAutomaticGain = 0
	rtlManualGain    = 1
)

// openRTL opens an RFIn that is an rtl_tcp server.
func (r *Radio) openRTL(ctx context.Context, u Use) (tap, results.Tuning, error) {
	begun := time.Now()
	name := r.RFIn
	if !strings.Contains(strings.TrimPrefix(name, rtlPrefix), ":") {
		name += ":" + rtlDefaultPort
	}
	want := r.wanted(u.In)
	rate, err := rtlRate(want.Rate, r.Rate > 0)
	if err != nil {
		return nil, results.Tuning{}, named(name, err)
	}
	want.Rate = rate
	want.Antenna = "" // the protocol has no choice of antenna

	conn, err := r.connect(ctx, name)
	if err != nil {
		return nil, results.Tuning{}, err
	}
	if err := tuneRTL(conn, want); err != nil {
		return nil, results.Tuning{}, named(name, err)
	}

	format, _ := recording.FormatOf("", rtlDatatype) // a known datatype
	queue := newBacklog(format.Bytes(), want.Rate)
	context.AfterFunc(ctx, func() { queue.end(io.EOF) })
	go receiveRTL(queue, conn)
	samples, err := recording.Open(name, queue, format, noChannel)
	if err != nil {
		return nil, results.Tuning{}, err
	}
	r.Setup += time.Since(begun)
	r.losses = append(r.losses, queue.lost)
	return samples.Read, want, nil
}

// tuneRTL reads the server's greeting, checks the settings against the tuner that
// it names, and sends them.
func tuneRTL(conn net.Conn, want results.Tuning) error {
	_ = conn.SetDeadline(time.Now().Add(peerTimeout)) // a closed connection fails its read anyway
	var greeting rtlGreeting
	err := binary.Read(conn, binary.BigEndian, &greeting)
	if err != nil || string(greeting.Magic[:]) != rtlMagic {
		return errors.New("it does not answer as rtl_tcp does\n" +
			"  rtl_tcp serves one client at a time; for plain samples use tcp://")
	}
	if err := checkRTLTuner(greeting.Tuner, want); err != nil {
		return err
	}
	_, err = conn.Write(rtlCommands(want))
	return err
}

// rtlCommands returns the commands that apply a tuning.
func rtlCommands(want results.Tuning) []byte {
	commands := appendRTLCommand(nil, rtlSetRate, want.Rate)
	commands = appendRTLCommand(commands, rtlSetFrequency, want.Frequency)
	if want.Gain == nil {
		return appendRTLCommand(commands, rtlSetGainMode, rtlAutomaticGain)
	}
	tenths := *want.Gain * 10
	commands = appendRTLCommand(commands, rtlSetGainMode, rtlManualGain)
	return appendRTLCommand(commands, rtlSetGain, tenths)
}

func appendRTLCommand(dst []byte, command byte, value float64) []byte {
	whole := int64(math.Round(value)) // signed, as a gain may be below 0
	dst = append(dst, command)
	return binary.BigEndian.AppendUint32(dst, uint32(whole))
}

// receiveRTL queues samples as fast as the server sends them. Left with the server,
// they could wait for a minute, and any loss would go uncounted.
func receiveRTL(queue *backlog, conn net.Conn) {
	n, _ := io.Copy(queue, idleTimeoutReader{conn: conn}) // however it ends, the radio is gone
	samples := n / int64(queue.sampleBytes)
	queue.end(fmt.Errorf("the server stopped after %s; its radio may be unplugged", units.Count(samples, "sample")))
}

// An idleTimeoutReader fails once its connection has been silent for peerTimeout.
type idleTimeoutReader struct {
	conn net.Conn
}

func (r idleTimeoutReader) Read(dst []byte) (int, error) {
	_ = r.conn.SetReadDeadline(time.Now().Add(peerTimeout)) // a closed connection fails its read anyway
	return r.conn.Read(dst)
}
