package phy

import (
	"encoding/binary"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/crx-radio/crx/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// readShared returns the contents of a file of the shared 802.11 material.
func readShared(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(testenv.Shared(t, "data/wifi/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// modeOf returns the mode of that rate.
func modeOf(mbps int) *Mode {
	i := slices.IndexFunc(Modes(), func(m *Mode) bool { return m.Mbps == mbps })
	return Modes()[i]
}

// fcsBytes is the length of a frame's FCS.
const fcsBytes = crc32.Size

// withFCS appends its FCS to body.
func withFCS(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body))
}

// randomFrame returns a frame of that many bytes, counting its FCS.
func randomFrame(random *rand.Rand, bytes int) []byte {
	body := make([]byte, bytes-fcsBytes)
	for i := range body {
		body[i] = byte(random.Uint32())
	}
	return withFCS(body)
}

// parseBits turns the 0s and 1s in text into bits, and ignores the rest.
func parseBits(text string) []byte {
	var bits []byte
	for _, c := range text {
		if c == '0' || c == '1' {
			bits = append(bits, byte(c-'0'))
		}
	}
	return bits
}
