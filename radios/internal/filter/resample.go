package filter

import (
	"errors"
	"math/big"
	"slices"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios/block"
)

const (
	// maxTerm bounds the ratio in lowest terms, as the filter's length grows with it.
	maxTerm = 1 << 15
	// The filter spans resamplerSpan samples at the slower rate. With its cutoff at that
	// share of the slower rate, it is level over 80% of the band.
	resamplerSpan   = 32
	resamplerCutoff = 0.45
)

func init() {
	block.Register(block.Block{
		Name: "resample",
		Doc: "Changes the rate of REAL32 or COMPLEX items by up / down, with a polyphase filter.\n" +
			"It passes 80% of the slower band. In lowest terms, neither number may pass 32,768.",
		Parameters: []block.Parameter{
			{Name: "up", Doc: "outputs", Min: 1, Max: 1e12, Whole: true},
			{Name: "down", Doc: "for this many inputs", Min: 1, Max: 1e12, Whole: true},
		},
		Inputs:    block.In(block.Any),
		Outputs:   block.Out(block.Any),
		Configure: configureResampler,
	})
}

func configureResampler(c block.Config) (block.Design, error) {
	ratio := big.NewRat(int64(c.Real("up")), int64(c.Real("down")))
	r := &resampler{up: int(ratio.Num().Int64()), down: int(ratio.Denom().Int64()), parts: partsOf(c.In[0])}
	larger := max(r.up, r.down)
	if larger > maxTerm {
		return block.Design{}, errors.New("its ratio, " + ratio.String() + ", has a term over 32,768")
	}

	phaseLength := (resamplerSpan*larger + r.up - 1) / r.up
	response := dsp.Lowpass(phaseLength*r.up, resamplerCutoff/float64(larger))
	r.phases = make([][]float32, r.up)
	for i, h := range slices.Backward(response) {
		// The gain makes up for the zeros that raising the rate would put in.
		r.phases[i%r.up] = append(r.phases[i%r.up], float32(h*float64(r.up)))
	}
	return block.Design{
		In:         []block.Input{{Rate: r.down, History: phaseLength - 1}},
		Out:        []block.Output{{Rate: r.up}},
		GroupDelay: phaseLength / 2,
		New:        block.Stateless(r.resample),
	}, requireSamples(c.In[0])
}

type resampler struct {
	up, down, parts int
	phases          [][]float32 // each in the order of the samples, oldest first
}

func (r *resampler) resample(f *block.Firing) {
	src := f.In[0].Reals()
	dst := f.Out[0].Reals()
	for n := range len(dst) / r.parts {
		position := n * r.down // at up times the input's rate
		convolve(dst[n*r.parts:][:r.parts], src[position/r.up*r.parts:], r.phases[position%r.up])
	}
}

// convolve computes the parts of one real or complex output.
func convolve(dst, src, taps []float32) {
	if len(dst) == 1 {
		dst[0] = dsp.Dot(taps, src)
		return
	}
	for part := range dst {
		var sum float32
		for k, h := range taps {
			sum += h * src[part+k*len(dst)]
		}
		dst[part] = sum
	}
}
