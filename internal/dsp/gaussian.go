package dsp

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// A Gaussian is a seeded source of independent normal numbers. Its sequence
// does not depend on how many are asked for at a time.
//
// Eight xoshiro128++ generators (Blackman and Vigna) feed the Box–Muller
// transform. The radius takes 31 bits, so the tails end at 6.55 deviations.
type Gaussian struct {
	state     [4][8]uint32
	deviation float32

	spare       [gaussianBatch]float32
	left        int          // how many at the end of spare are unused
	beforeSpare [4][8]uint32 // the state that spare was drawn from
}

// gaussianBatch is how many numbers one step of the generators gives.
const gaussianBatch = 16

// NewGaussian returns a source with mean 0.
func NewGaussian(seed uint64, deviation float64) *Gaussian {
	g := &Gaussian{deviation: float32(deviation)}
	seeder := rand.NewPCG(seed, 0x6372782d6e6f6973)
	for i := range g.state {
		for lane := range g.state[i] {
			g.state[i][lane] = uint32(seeder.Uint64())
		}
	}
	return g
}

// SetDeviation changes the deviation from the next number on, and keeps the sequence.
func (g *Gaussian) SetDeviation(deviation float64) {
	g.deviation = float32(deviation)
	if g.left > 0 {
		g.state = g.beforeSpare
		g.batches(g.spare[:])
	}
}

// Fill overwrites dst.
func (g *Gaussian) Fill(dst []float32) {
	n := copy(dst, g.spare[len(g.spare)-g.left:])
	g.left -= n
	dst = dst[n:]

	whole := len(dst) &^ (gaussianBatch - 1)
	g.batches(dst[:whole])
	if whole < len(dst) {
		g.beforeSpare = g.state
		g.batches(g.spare[:])
		g.left = len(g.spare) - copy(dst[whole:], g.spare[:])
	}
}

func (g *Gaussian) batches(dst []float32) {
	if vector {
		gaussianAVX2(dst, &g.state, g.deviation)
		return
	}
	for ; len(dst) > 0; dst = dst[gaussianBatch:] {
		for lane := range 8 {
			r := g.deviation * radius(g.draw(lane))
			cos, sin := direction(g.draw(lane))
			dst[lane] = r * cos
			dst[8+lane] = r * sin
		}
	}
}

func (g *Gaussian) draw(lane int) uint32 {
	a, b, c, d := g.state[0][lane], g.state[1][lane], g.state[2][lane], g.state[3][lane]
	g.state[0][lane] = a ^ b ^ d
	g.state[1][lane] = a ^ b ^ c
	g.state[2][lane] = a ^ c ^ b<<9
	g.state[3][lane] = bits.RotateLeft32(b^d, 11)
	return bits.RotateLeft32(a+d, 7) + a
}

// radius is √(-2 ln u). With u = m·2ᵉ and m near 1, ln m = 2 artanh((m-1)/(m+1)).
func radius(random uint32) float32 {
	u := math.Float32bits(float32(random>>1 | 1))
	exponent := int32(u-math.Float32bits(math.Sqrt2/2)) >> 23
	m := math.Float32frombits(u - uint32(exponent)<<23)
	s := (m - 1) / (m + 1)
	t := s * s
	return float32(math.Sqrt(float64(-4*s*(1+t*(1.0/3+t*(1.0/5+t/7))) - 2*math.Ln2*float32(exponent-31))))
}

// direction is a point on the right half of the unit circle, by Taylor series,
// mirrored to the left by the lowest bit.
func direction(random uint32) (cos, sin float32) {
	x := float32(int32(random)) * (math.Pi / (1 << 32))
	t := x * x
	sin = x * (1 + t*(-1.0/6+t*(1.0/120+t*(-1.0/5040+t*(1.0/362880+t*(-1.0/39916800))))))
	cos = 1 + t*(-1.0/2+t*(1.0/24+t*(-1.0/720+t*(1.0/40320+t*(-1.0/3628800)))))
	return math.Float32frombits(math.Float32bits(cos) ^ random<<31), sin
}
