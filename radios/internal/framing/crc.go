package framing

import (
	"encoding/binary"
	"hash/crc32"
)

// CRCBytes is the length of a CRC-32.
const CRCBytes = 4

// AppendChecked appends data and then its little-endian CRC-32, as Ethernet and 802.11 have it.
func AppendChecked(dst, data []byte) []byte {
	dst = append(dst, data...)
	return binary.LittleEndian.AppendUint32(dst, crc32.ChecksumIEEE(data))
}

// Check undoes AppendChecked. It fails for a body with no data.
func Check(body []byte) (data []byte, ok bool) {
	n := len(body) - CRCBytes
	if n <= 0 || crc32.ChecksumIEEE(body[:n]) != binary.LittleEndian.Uint32(body[n:]) {
		return nil, false
	}
	return body[:n], true
}
