package packet

import (
	"bytes"
	"math/bits"
)

// An audit counts a decoder's bit errors. It matches each packet received with the one sent
// by its place in the stream, which each good packet confirms. Places are counted in bits.
type audit struct {
	ledger     *ledger
	packetBits int64 // of a full packet
	lag        int64 // from the sender's count of bits to the receiver's
	goodSeen   int64
}

// compare returns how many bits of a body it could compare, and how many of those are wrong.
func (a *audit) compare(body []byte, end int64, good bool) (compared, wrong int64) {
	if good {
		a.goodSeen++
	}
	sent := a.match(body, end, good)
	if sent == nil {
		return 0, 0
	}
	if good {
		a.lag = end - sent.end
	} else {
		for i, b := range body {
			wrong += int64(bits.OnesCount8(b ^ sent.body[i]))
		}
	}
	a.ledger.dropBefore(sent.end + 1)
	return 8 * int64(len(body)), wrong
}

// match returns the packet that was sent as this one, or nil.
func (a *audit) match(body []byte, end int64, good bool) *entry {
	tolerance := a.packetBits / 2
	for i := 0; ; i++ {
		sent := a.ledger.peek(i)
		if sent == nil {
			return nil
		}
		late := end - a.lag - sent.end
		if good {
			// The lag is not known until the first good packet has shown it.
			if bytes.Equal(sent.body, body) && (late < tolerance || a.goodSeen == 1) {
				return sent
			}
		} else if len(sent.body) == len(body) && -tolerance < late && late < tolerance {
			return sent
		}
	}
}

// forgetMissed frees the ledger of packets that should have ended well before a place.
func (a *audit) forgetMissed(place int64) {
	if a.goodSeen > 0 {
		a.ledger.dropBefore(place - a.packetBits - a.lag)
	}
}
