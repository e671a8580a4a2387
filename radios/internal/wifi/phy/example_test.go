package phy_test

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"

	"github.com/crx-radio/crx/radios/internal/wifi/phy"
)

func Example() {
	frame := []byte("hello")
	frame = binary.LittleEndian.AppendUint32(frame, crc32.ChecksumIEEE(frame))

	silence := make([]complex64, 1000)
	samples := phy.NewTransmitter().Append(silence, frame, phy.Modes()[0])

	receiver := phy.NewReceiver()
	receiver.Good = func(frame []byte, m *phy.Mode, sample int64) {
		fmt.Printf("%s at %d Mb/s, from sample %d\n", frame[:len(frame)-crc32.Size], m.Mbps, sample)
	}
	receiver.Take(samples)
	receiver.Flush()
	// Output: hello at 6 Mb/s, from sample 1000
}
