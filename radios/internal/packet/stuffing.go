package packet

// Consistent overhead byte stuffing (Cheshire and Baker 1999) takes the zeros out of data. It
// sends runs of other bytes, each behind a code that is one more than the run's length. A zero
// is understood after each run but the last, unless the run is of the longest.
const longestRunCode = 255

// stuff appends src, stuffed.
func stuff(dst, src []byte) []byte {
	code := len(dst) // where the code of this run is
	dst = append(dst, 1)
	for _, b := range src {
		if b != 0 {
			dst = append(dst, b)
			dst[code]++
		}
		if b == 0 || dst[code] == longestRunCode {
			code = len(dst)
			dst = append(dst, 1)
		}
	}
	return dst
}

// unstuff works in place, and returns nil for what stuff cannot have made.
func unstuff(data []byte) []byte {
	plain := data[:0]
	for len(data) > 0 {
		code := int(data[0])
		if code == 0 || code > len(data) {
			return nil
		}
		plain = append(plain, data[1:code]...)
		data = data[code:]
		if code < longestRunCode && len(data) > 0 {
			plain = append(plain, 0)
		}
	}
	return plain
}
