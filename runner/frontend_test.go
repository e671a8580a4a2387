package runner

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

func frontEndPlan(t *testing.T, radio string) *Plan {
	t.Helper()
	return mustPlan(t, load(t, radio), Knobs{Scale: 2})
}

// record transmits a payload through a front end.
func record(t *testing.T, payload []byte, f FrontEnd) {
	t.Helper()
	o := Options{Streams: Streams{In: bytes.NewReader(payload)}, FrontEnd: f, Unpaced: true}
	// This may run in a goroutine of its own, so a failed run must not end the test.
	if _, err := frontEndPlan(t, "dbpsk-tx").Run(context.Background(), o); err != nil {
		t.Error(err)
	}
}

// hear receives through a front end.
func hear(t *testing.T, f FrontEnd) (payload []byte, warnings string) {
	t.Helper()
	var out bytes.Buffer
	o := Options{Streams: Streams{Out: &out}, FrontEnd: f, Unpaced: true}
	result := mustRun(t, frontEndPlan(t, "dbpsk-rx"), o)
	return out.Bytes(), fmt.Sprint(result.Warnings)
}

// everyRecording returns a front end for each kind of file, and each format of sample.
func everyRecording() []FrontEnd {
	all := []FrontEnd{
		{RFOut: "x.bin", Format: "cs16"},
		{RFOut: "x.wav", Format: "ci16"},
		{RFOut: "y.wav", Rate: 2.4e6},
		{RFOut: "y.sigmf", Rate: 555_555},
	}
	const extensions = "cf32 cfile CI16 cs16 ci8 cs8 cu8 WAV sigmf sigmf-meta sigmf-data"
	for extension := range strings.FieldsSeq(extensions) {
		all = append(all, FrontEnd{RFOut: "a." + extension})
	}
	const sigMFFormats = "cf64_le cf64_be cf32_be ci32_le ci32_be ci16_be " +
		"cu32_le cu32_be cu16_le cu16_be rf32_le ri16_be ru8"
	for format := range strings.FieldsSeq(sigMFFormats) {
		all = append(all, FrontEnd{RFOut: "b.sigmf-data", Format: format})
	}
	return all
}

func TestEveryFormatDecodesAlike(t *testing.T) {
	payload := randomBytes(3000)
	dir := t.TempDir()
	for _, out := range everyRecording() {
		out.RFOut = filepath.Join(dir, out.RFOut)
		record(t, payload, out)

		in := FrontEnd{RFIn: out.RFOut}
		if filepath.Ext(out.RFOut) == ".bin" {
			in.Format = out.Format // neither the name nor the file tells it
		}
		got, warnings := hear(t, in)
		if !bytes.Equal(got, payload) {
			t.Errorf("%+v gave %d bytes", out, len(got))
		}
		resampled := strings.Contains(warnings, "resampling")
		atAnotherRate := out.Rate > 0
		if resampled != atAnotherRate || strings.Contains(warnings, "checksum") {
			t.Errorf("%+v gave the warnings %s", out, warnings)
		}
	}
}

func TestDamagedRecordings(t *testing.T) {
	const (
		packets        = 40
		damagedPackets = 12 // all the bad numbers fall within these first ones
		firstBadByte   = 100_000
		badByteSpacing = 40_000 // a little over a packet's samples
		cutBytes       = 3      // part of a sample
	)
	payload := randomBytes(packets * packetBytes)
	path := filepath.Join(t.TempDir(), "a.sigmf-data")
	record(t, payload, FrontEnd{RFOut: path})

	recording := mustRead(t, path)
	for i, x := range []float64{math.NaN(), math.Inf(1), -3e38, 1e11} {
		binary.LittleEndian.PutUint32(recording[firstBadByte+i*badByteSpacing:], math.Float32bits(float32(x)))
	}
	mustWrite(t, path, recording[:len(recording)-cutBytes])

	got, warnings := hear(t, FrontEnd{RFIn: path})
	if !bytes.HasSuffix(got, payload[damagedPackets*packetBytes:]) {
		t.Errorf("%d bytes of %d came through", len(got), len(payload))
	}
	for _, want := range []string{"cut off", "checksum", "3 bad numbers"} {
		if !strings.Contains(warnings, want) {
			t.Errorf("no %q in %s", want, warnings)
		}
	}
}
