package radios

import (
	"math"

	"github.com/crx-radio/crx/internal/dsp"
)

func init() {
	Register(Block{
		Name: "gaussian.noise",
		Doc: "White Gaussian noise, REAL32 or COMPLEX.\n" +
			"COMPLEX noise has half its variance in each part, and its mean in the real part.",
		Parameters: []Parameter{
			{Name: "deviation", Doc: "root of the variance", Max: 1e30},
			{Name: "seed", Doc: "sources with one seed give the same noise", Min: -1 << 53, Max: 1 << 53, Whole: true, Optional: true},
			{Name: "mean", Doc: "constant offset", Min: -1e30, Max: 1e30, Optional: true},
		},
		Outputs: out(Any),
		Configure: func(c Config) (Design, error) {
			deviation, parts := c.Number(0), 1
			if c.Out[0].Scalar == Complex {
				deviation, parts = deviation/math.Sqrt2, 2
			}
			return Design{New: func() Actor {
				return &noise{dsp.NewGaussian(uint64(int64(c.Number(1))), deviation), float32(c.Number(2)), parts}
			}}, needFloats(c.Out[0])
		},
		Traits: elementwise,
	})
}

type noise struct {
	source *dsp.Gaussian
	mean   float32
	parts  int
}

func (n *noise) Fire(f *Firing) error {
	dst := f.Out[0].Reals()
	n.source.Fill(dst)
	for i := 0; n.mean != 0 && i < len(dst); i += n.parts {
		dst[i] += n.mean
	}
	return nil
}
