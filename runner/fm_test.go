package runner

import (
	"encoding/binary"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/testenv"
)

// soundRate is the samples a second at which sounds are compared.
const soundRate = 48_000

// readSound reads a plain 16-bit WAV file of one channel, and resamples it to soundRate.
func readSound(t *testing.T, path string) []float64 {
	t.Helper()
	const (
		rateOffset  = 24
		headerBytes = 44
		sampleBytes = 2
	)
	data := mustRead(t, path)
	rate := binary.LittleEndian.Uint32(data[rateOffset:])
	var samples []complex64
	for sample := range slices.Chunk(data[headerBytes:], sampleBytes) {
		level := int16(binary.LittleEndian.Uint16(sample))
		samples = append(samples, complex(float32(level), 0))
	}
	var levels []float64
	for _, z := range dsp.NewResampler(float64(rate), soundRate).Append(nil, samples) {
		levels = append(levels, float64(real(z)))
	}
	return levels
}

// bestCorrelation compares two sound files over the speech in the recording, at the best delay.
func bestCorrelation(t *testing.T, gotPath, wantPath string) float64 {
	t.Helper()
	const (
		speechStart = 0.93 * soundRate
		speechEnd   = 4.52 * soundRate
		mostLag     = 0.03 * soundRate // more than any of the filters delays the sound
	)
	got := readSound(t, gotPath)
	want := readSound(t, wantPath)[speechStart:speechEnd]
	best := 0.0
	for lag := -int(mostLag); lag < mostLag; lag++ {
		best = math.Max(best, stat.Correlation(got[speechStart+lag:speechEnd+lag], want, nil))
	}
	return best
}

func TestFMAgainstTheRecording(t *testing.T) {
	const (
		leastWithReference = 0.9  // the reference is from another receiver
		leastWithItself    = 0.97 // here only crx's own filters come between
	)
	dir := t.TempDir()
	heard := filepath.Join(dir, "heard.wav")
	recording := FrontEnd{RFIn: testenv.Shared(t, "data/fm/nfm_144470k_280k.cu8"), Rate: 280e3}
	listening := Options{Payload: Payload{Out: heard}, FrontEnd: recording}
	result := runBuiltin(t, "fm-rx", Knobs{}, listening, "offset=30270")
	correlation := bestCorrelation(t, heard, testenv.Shared(t, "data/fm/nfm_output.wav"))
	t.Logf("it correlates %v with the reference", correlation)
	if correlation < leastWithReference || len(result.Warnings) > 0 {
		t.Errorf("it correlates %v, with %v", correlation, result.Warnings)
	}

	air := filepath.Join(dir, "air.sigmf")
	again := filepath.Join(dir, "again.wav")
	sending := Options{Payload: Payload{In: heard}, FrontEnd: FrontEnd{RFOut: air}}
	runBuiltin(t, "fm-tx", Knobs{}, sending, "offset=-200000", "sample.rate=1024000")
	receiving := Options{Payload: Payload{Out: again}, FrontEnd: FrontEnd{RFIn: air}}
	runBuiltin(t, "fm-rx", Knobs{Scale: 3}, receiving, "offset=-200000")
	correlation = bestCorrelation(t, again, heard)
	if correlation < leastWithItself {
		t.Errorf("sent and received again, it correlates %v", correlation)
	}
}
