package phy

// mapData sets a symbol's data subcarriers from the encoder's output for that
// symbol, puncturing and interleaving it on the way (17.3.5.7).
func mapData(bins *spectrum, coded []byte, m *Mode) {
	width := m.qam.Bits
	for i, subcarrier := range dataSubcarriers {
		code := 0
		for _, position := range m.positions[i*width:][:width] {
			code = code<<1 | int(coded[position])
		}
		bins[bin(subcarrier)] = m.points[code]
	}
}

// mapPilots sets a symbol's pilot subcarriers.
func mapPilots(bins *spectrum, polarity float32) {
	for i, subcarrier := range pilotSubcarriers {
		bins[bin(subcarrier)] = complex(polarity*pilotValues[i], 0)
	}
}
