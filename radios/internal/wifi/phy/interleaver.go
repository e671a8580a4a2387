package phy

// A puncturing raises the code's rate by leaving out some of the encoder's bits
// (17.3.5.5). It repeats, and has a 1 for each bit that is sent.
type puncturing string

const (
	rateHalf          puncturing = "11"
	rateTwoThirds     puncturing = "1110"
	rateThreeQuarters puncturing = "111001"
)

func (p puncturing) sends(position int) bool { return p[position%len(p)] == '1' }

// bitPositions returns, for each bit that a symbol carries, its index in the
// encoder's output. Puncturing and interleaving are then a single look-up.
func bitPositions(subcarrierBits int, pattern puncturing) []uint16 {
	positions := make([]uint16, dataCount*subcarrierBits)
	position := 0
	for k := range positions {
		for !pattern.sends(position) {
			position++
		}
		positions[interleave(k, subcarrierBits)] = uint16(position)
		position++
	}
	return positions
}

// interleave returns the index to which the interleaver moves a symbol's kth
// coded bit. The letters are those of 17.3.5.6.
func interleave(k, subcarrierBits int) int {
	const columns = 16
	codedBits := dataCount * subcarrierBits

	// The first permutation puts adjacent bits on subcarriers that are apart.
	i := codedBits/columns*(k%columns) + k/columns

	// The second gives them the more and the less reliable bits of a point in turn.
	s := max(subcarrierBits/2, 1)
	return s*(i/s) + (i+codedBits-columns*i/codedBits)%s
}
