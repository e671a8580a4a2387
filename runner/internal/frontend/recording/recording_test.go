package recording

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/crx-radio/crx/internal/testenv"
)

// noChannel is the argument of Open that chooses no channel.
const noChannel = -1

// readAll reads a recording to its end, and returns the closed Reader with the samples.
func readAll(name string, stream io.Reader, given string, channel int) (*Reader, []complex64, error) {
	format, err := FormatOf(name, given)
	if err != nil {
		return nil, nil, err
	}
	r, err := Open(name, stream, format, channel)
	if err != nil {
		return nil, nil, err
	}
	defer r.Close()

	var samples []complex64
	chunk := make([]complex64, 1000)
	for {
		n, err := r.Read(chunk)
		samples = append(samples, chunk[:n]...)
		if errors.Is(err, io.EOF) {
			return r, samples, nil
		}
		if err != nil {
			return r, samples, err
		}
	}
}

// writeExample records three samples as ci16, in the container that path names.
func writeExample(t testing.TB, path string) {
	t.Helper()
	format, err := FormatOf(path, "ci16")
	if err != nil {
		t.Fatal(err)
	}
	w, err := Create(path, nil, format, Signal{Rate: 48000, Frequency: 1e8})
	if err != nil {
		t.Fatal(err)
	}
	if err := w.Write([]complex64{0.5, -0.25i, 0}); err != nil {
		t.Fatal(err)
	}
	if err := w.Commit(); err != nil {
		t.Fatal(err)
	}
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func writeFile(t testing.TB, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestDatatypesByHand(t *testing.T) {
	want := []complex64{0.5 - 1i}
	tests := []struct {
		datatype string
		stored   string
	}{
		{datatype: "ci8", stored: "\x40\x80"},
		{datatype: "ci16_le", stored: "\x00\x40\x00\x80"},
		{datatype: "ci16_be", stored: "\x40\x00\x80\x00"},
		{datatype: "ci32_le", stored: "\x00\x00\x00\x40\x00\x00\x00\x80"},
		{datatype: "cu32_be", stored: "\xc0\x00\x00\x00\x00\x00\x00\x00"},
		{datatype: "cf32_be", stored: "\x3f\x00\x00\x00\xbf\x80\x00\x00"},
		{datatype: "cf32", stored: "\x00\x00\x00\x3f\x00\x00\x80\xbf"},
	}
	for _, test := range tests {
		t.Run(test.datatype, func(t *testing.T) {
			stream := iotest.OneByteReader(strings.NewReader(test.stored))
			_, got, err := readAll("-", stream, test.datatype, noChannel)
			if err != nil || !slices.Equal(got, want) {
				t.Errorf("read %v, %v; want %v", got, err, want)
			}
			stored, _ := mustParse(t, test.datatype).encode(nil, want)
			if string(stored) != test.stored {
				t.Errorf("stored %x; want %x", stored, test.stored)
			}
		})
	}
}

func TestSharedRecordingOfTwoRealChannels(t *testing.T) {
	const frameBytes = 4 // two channels of ri16_le
	stored := readFile(t, testenv.Shared(t, "data/sigmf/sigmf_logo.sigmf-data"))
	logo, samples, err := readAll(testenv.Shared(t, "data/sigmf/sigmf_logo.sigmf-meta"), nil, "", 1)
	if err != nil {
		t.Fatal(err)
	}
	if len(samples) != len(stored)/frameBytes {
		t.Fatalf("read %d samples from %d bytes", len(samples), len(stored))
	}
	if logo.Rate != 48000 {
		t.Errorf("the rate is %v; want 48000", logo.Rate)
	}
	if len(logo.Warnings) != 1 {
		t.Errorf("the warnings are %q; want only that the samples are real", logo.Warnings)
	}

	const at = 100_000
	frame := stored[at*frameBytes:]
	want := float32(int16(frame[2])|int16(frame[3])<<8) / 32768
	if real(samples[at]) != want {
		t.Errorf("sample %d of channel 1 is %v; want %v", at, samples[at], want)
	}
}

func TestSharedRecordingNamedByItsDataset(t *testing.T) {
	call, samples, err := readAll(testenv.Shared(t, "data/sigmf/dmr_call_48k.sigmf-data"), nil, "", noChannel)
	if err != nil {
		t.Fatal(err)
	}
	if call.Frequency != 446006250 || len(samples) == 0 {
		t.Errorf("read %d samples at %v Hz; want some at 446006250 Hz", len(samples), call.Frequency)
	}
}

func TestPythonReadsWhatWeWrite(t *testing.T) {
	const script = `
import hashlib, json, jsonschema, sys, tarfile, wave
archive = tarfile.open("a.sigmf")
archived = archive.extractfile("a/a.sigmf-meta"), archive.extractfile("a/a.sigmf-data")
pair = open("b.sigmf-meta"), open("b.sigmf-data", "rb")
for text, data in archived, pair:
    meta = json.load(text)
    jsonschema.validate(meta, json.load(open(sys.argv[1])))
    assert meta["global"]["core:sha512"] == hashlib.sha512(data.read()).hexdigest()
w = wave.open("c.wav")
assert w.getparams()[:4] == (2, 2, 48000, 3) and w.readframes(1) == b"\0\x40\0\0"
`
	if exec.Command("/usr/bin/python3", "-c", "import jsonschema").Run() != nil {
		testenv.Missing(t, "Debian's python3-jsonschema")
	}
	cmd := exec.Command("/usr/bin/python3", "-c", script, testenv.Shared(t, "data/sigmf/sigmf-schema.json"))
	cmd.Dir = t.TempDir()
	for _, name := range []string{"a.sigmf", "b.sigmf-meta", "c.wav"} {
		writeExample(t, filepath.Join(cmd.Dir, name))
	}
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestHeadersWithinADataset(t *testing.T) {
	const text = `{
		"global": {"core:datatype": "ri8", "core:dataset": "b.dat", "core:trailing_bytes": 1},
		"captures": [
			{"core:sample_start": 0, "core:header_bytes": 2},
			{"core:sample_start": 1, "core:header_bytes": 1}
		]
	}`
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "a.sigmf-meta"), []byte(text))
	writeFile(t, filepath.Join(dir, "b.dat"), []byte("hh\x40h\x20t")) // h is header, and t trailing

	_, got, err := readAll(filepath.Join(dir, "a.sigmf-meta"), nil, "", noChannel)
	want := []complex64{0.5, 0.25}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("read %v, %v; want %v", got, err, want)
	}
}

// FuzzContainers holds that no header makes samples out of nothing.
func FuzzContainers(f *testing.F) {
	names := []string{"a.wav", "a.sigmf", "a.sigmf-meta"}
	for i, name := range names {
		path := filepath.Join(f.TempDir(), name)
		writeExample(f, path)
		f.Add(uint8(i), readFile(f, path))
	}
	f.Fuzz(func(t *testing.T, kind uint8, data []byte) {
		dir := t.TempDir()
		path := filepath.Join(dir, names[int(kind)%len(names)])
		writeFile(t, path, data)
		writeFile(t, filepath.Join(dir, "a.sigmf-data"), data)

		_, samples, _ := readAll(path, nil, "", noChannel) // most inputs are refused
		if len(samples) > len(data) {
			t.Errorf("%d samples from %d bytes", len(samples), len(data))
		}
	})
}
