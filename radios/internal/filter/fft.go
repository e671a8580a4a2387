package filter

import (
	"errors"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

func init() {
	block.Register(block.Block{
		Name: "fft",
		Doc:  "The discrete Fourier transform of each array, whose length is a power of two from 4. It is not scaled.",
		Parameters: []block.Parameter{
			{Name: "inverse", Doc: "1 for the inverse transform", Max: 1, Whole: true, Optional: true},
		},
		Inputs:    []block.Port{{Name: "in", Scalar: block.Complex, Vector: true}},
		Outputs:   []block.Port{{Name: "out", Scalar: block.Complex, Vector: true}},
		Configure: configureFFT,
	})
}

func configureFFT(c block.Config) (block.Design, error) {
	length := c.In[0].Length
	powerOfTwo := length&(length-1) == 0
	if length < 4 || !powerOfTwo || c.Out[0].Length != length {
		return block.Design{}, errors.New("both its channels must carry arrays of one length, a power of two from 4")
	}
	fft := dsp.NewFFT(length, c.Int("inverse") == 1)
	transform := func(f *block.Firing) {
		src := f.In[0].Complexes()
		dst := f.Out[0].Complexes()
		for start := 0; start < len(dst); start += length {
			fft.Apply(dst[start:], src[start:])
		}
	}
	return block.Design{New: block.Stateless(transform)}, nil
}
