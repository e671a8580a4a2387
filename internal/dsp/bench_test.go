package dsp

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// The benchmarks measure the kernels that a program would use on this processor.
// Run them with -tags purego to measure the plain forms.

// batch is how many samples a benchmark handles at a time, unless it varies that.
// It is an ordinary size for a block's buffer, and fits the first-level cache.
const batch = 1024

// eachSize runs a benchmark on a batch so short that the call's overhead shows, on
// an ordinary one, and on one that is too long for the first-level cache.
func eachSize(b *testing.B, benchmark func(b *testing.B, n int)) {
	eachValue(b, "n", []int{64, batch, 64 * batch}, benchmark)
}

// eachValue runs a benchmark for each value of a parameter.
func eachValue(b *testing.B, name string, values []int, benchmark func(b *testing.B, value int)) {
	for _, value := range values {
		b.Run(fmt.Sprintf("%s=%d", name, value), func(b *testing.B) { benchmark(b, value) })
	}
}

// reportSamples reports the speed of a benchmark that handles n samples in each
// iteration. A kernel that changes the rate counts those of its faster side.
func reportSamples(b *testing.B, n int) {
	b.ReportMetric(float64(n)*float64(b.N)/b.Elapsed().Seconds()/1e6, "MS/s")
}

// fixedRandom returns a generator with a fixed seed, so that every run has the same work.
func fixedRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// complexInput returns n samples whose parts are between -1 and 1.
func complexInput(n int) []complex64 { return signal(fixedRandom(), n) }

// realInput returns n samples between -1 and 1.
func realInput(n int) []float32 { return Floats(complexInput(n))[:n] }
