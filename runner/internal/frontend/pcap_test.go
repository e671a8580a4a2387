package frontend

import (
	"bytes"
	"io"
	"testing"

	"github.com/crx-radio/crx/radios/block"
)

// FuzzPcap holds that the frames which are read can be written, and read the same again.
func FuzzPcap(f *testing.F) {
	written := func(stream []byte) []byte {
		var file bytes.Buffer
		w, _ := writePcap(&file)
		_, _ = w.Write(stream)
		return file.Bytes()
	}
	read := func(file []byte) (stream []byte) {
		if r, err := readPcap("a.pcap", bytes.NewReader(file)); err == nil {
			stream, _ = io.ReadAll(r)
		}
		return stream
	}
	seed := block.Frame{Data: []byte("a frame and its FCS")}.Append(nil)
	if f.Add(written(seed)); !bytes.Equal(read(written(seed)), seed) {
		f.Error("a frame does not come back")
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if stream := read(file); !bytes.Equal(read(written(stream)), stream) {
			t.Errorf("%x changes", stream)
		}
	})
}
