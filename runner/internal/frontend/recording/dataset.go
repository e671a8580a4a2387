package recording

import (
	"crypto/sha512"
	"encoding/hex"
	"hash"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/crx-radio/crx/internal/source"
)

// openPair opens a SigMF recording whose metadata and dataset are separate files.
func (r *Reader) openPair() error {
	metaPath := fileOfPair(r.name, metaExtension)
	file, err := source.Open(metaPath, maxMetadataBytes)
	if err != nil {
		return err
	}
	m, err := r.readMetadata(file)
	if err != nil {
		return err
	}

	dataPath := fileOfPair(r.name, dataExtension)
	if m.Global.Dataset != "" {
		// A dataset is always beside its metadata, so any folder in its name is ignored.
		dataPath = filepath.Join(filepath.Dir(metaPath), filepath.Base(m.Global.Dataset))
	}
	data, err := r.openFile(dataPath)
	if err != nil {
		return err
	}
	info, err := os.Stat(dataPath)
	if err != nil {
		return err
	}
	r.useDataset(m, data, info.Size())
	return nil
}

// useDataset makes r read its samples from a SigMF dataset of size bytes. It leaves
// out the headers and trailing bytes that the metadata declares.
func (r *Reader) useDataset(m *metadata, data io.Reader, size int64) {
	if m.Global.SHA512 != "" {
		r.checksum = &checksum{from: data, hash: sha512.New(), want: m.Global.SHA512}
		data = r.checksum
	}
	if m.Global.TrailingBytes > 0 {
		data = io.LimitReader(data, size-m.Global.TrailingBytes)
	}

	// Each part reads from data, and goes on from where the one before it stopped.
	var parts []io.Reader
	var start int64 // the first sample after the latest header
	for _, c := range m.Captures {
		if c.HeaderBytes <= 0 {
			continue
		}
		samples := io.LimitReader(data, (c.Start-start)*int64(r.frameBytes()))
		header := skipper{from: data, bytes: c.HeaderBytes}
		parts = append(parts, samples, header)
		start = c.Start
	}
	parts = append(parts, data)
	r.from = io.MultiReader(parts...)
}

// A skipper reads as empty, having passed over some bytes of another reader.
type skipper struct {
	from  io.Reader
	bytes int64
}

func (s skipper) Read([]byte) (int, error) {
	_, _ = io.CopyN(io.Discard, s.from, s.bytes) // the next read meets any error again
	return 0, io.EOF
}

// A checksum hashes a dataset as it is read, which saves a second pass over it.
type checksum struct {
	from io.Reader
	hash hash.Hash
	want string // in hexadecimal
}

func (c *checksum) Read(dst []byte) (int, error) {
	n, err := c.from.Read(dst)
	c.hash.Write(dst[:n])
	return n, err
}

// matches reads the rest of the dataset, and reports whether the whole of it has
// the hash that is wanted.
func (c *checksum) matches() bool {
	_, err := io.Copy(c.hash, c.from)
	if err != nil {
		return false
	}
	return strings.EqualFold(hex.EncodeToString(c.hash.Sum(nil)), c.want)
}
