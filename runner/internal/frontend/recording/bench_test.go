package recording

import (
	"math"
	"math/cmplx"
	"testing"
)

// benchmarkDatatypes has the two that Decode has loops of their own for, and
// others that take each branch of the general code.
var benchmarkDatatypes = []string{"cu8", "ci16_le", "ci8", "ci16_be", "ri16_le", "cf32_be", "cf64_le"}

// benchmarkSamples is few enough to stay in the cache, so that the conversion
// is measured and not the memory.
const benchmarkSamples = 4096

// tone returns a complex sinusoid a little below full scale.
func tone(length int) []complex64 {
	samples := make([]complex64, length)
	for i := range samples {
		samples[i] = complex64(cmplx.Rect(0.9, 2*math.Pi*0.013*float64(i)))
	}
	return samples
}

func mustParse(t testing.TB, name string) Datatype {
	t.Helper()
	datatype, ok := ParseDatatype(name)
	if !ok {
		t.Fatalf("%s is not a datatype", name)
	}
	return datatype
}

func reportTimePerSample(b *testing.B) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/benchmarkSamples, "ns/sample")
}

func BenchmarkDecode(b *testing.B) {
	for _, name := range benchmarkDatatypes {
		b.Run(name, func(b *testing.B) {
			datatype := mustParse(b, name)
			samples := tone(benchmarkSamples)
			stored, _ := datatype.encode(nil, samples)
			b.SetBytes(int64(len(stored)))
			for b.Loop() {
				datatype.Decode(samples, stored, datatype.Bytes())
			}
			reportTimePerSample(b)
		})
	}
}

func BenchmarkEncode(b *testing.B) {
	for _, name := range benchmarkDatatypes {
		b.Run(name, func(b *testing.B) {
			datatype := mustParse(b, name)
			samples := tone(benchmarkSamples)
			stored, _ := datatype.encode(nil, samples)
			b.SetBytes(int64(len(stored)))
			for b.Loop() {
				datatype.encode(stored[:0], samples)
			}
			reportTimePerSample(b)
		})
	}
}
