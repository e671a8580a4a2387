package recording

import (
	"archive/tar"
	"compress/gzip"
	"crypto/sha512"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/crx-radio/crx/internal/source"
)

const (
	maxMetadataBytes = 256 << 20
	maxCaptures      = 1_000_000
)

// metadata is the part of SigMF 1.2 that bears on the samples.
type metadata struct {
	Global struct {
		Datatype     string  `json:"core:datatype"`
		Version      string  `json:"core:version"`
		Rate         float64 `json:"core:sample_rate,omitempty"`
		Channels     int     `json:"core:num_channels,omitempty"`
		SHA512       string  `json:"core:sha512,omitempty"`
		Recorder     string  `json:"core:recorder,omitempty"`
		Dataset      string  `json:"core:dataset,omitempty"`
		Trailing     int64   `json:"core:trailing_bytes,omitempty"`
		MetadataOnly bool    `json:"core:metadata_only,omitempty"`
	} `json:"global"`
	Captures    []capture  `json:"captures"`
	Annotations []struct{} `json:"annotations"`
}

type capture struct {
	Start     int64   `json:"core:sample_start"`
	Frequency float64 `json:"core:frequency,omitempty"`
	Header    int64   `json:"core:header_bytes,omitempty"`
}

func (r *Reader) describe(file *source.File) (*metadata, error) {
	// An empty capture takes three bytes here, and many more in memory.
	var count struct{ Captures []struct{} }
	if len(file.Text) > 3*maxCaptures && json.Unmarshal([]byte(file.Text), &count) == nil && len(count.Captures) > maxCaptures {
		return nil, file.At(0).Errorf("the recording passes the limit of 1,000,000 captures").Fix("keep only the first, or give crx the .sigmf-data file under a name such as .cf32")
	}
	var m metadata
	if fault := file.JSONFault(json.Unmarshal([]byte(file.Text), &m)); fault != nil {
		return nil, fault.Fix("SigMF metadata is strict JSON; see its specification")
	}
	g := m.Global
	datatype, known := ParseDatatype(g.Datatype)
	if r.datatype = datatype; !known {
		return nil, file.At(max(strings.Index(file.Text, "core:datatype")-1, 0)).Errorf("core:datatype is %q", g.Datatype).Fix("give one such as cf32_le or ci16_le, under global")
	} else if g.MetadataOnly {
		return nil, file.At(0).Errorf("this is metadata only, with no samples")
	} else if g.Channels < 0 || g.Channels > maxChannels || g.Rate < 0 || g.Trailing < 0 {
		return nil, file.At(0).Errorf("core:num_channels must be from 1 to %d, and no rate or count can be negative", maxChannels)
	}
	r.Rate, r.channels = g.Rate, max(g.Channels, 1)
	for i, c := range m.Captures {
		if i == 0 {
			r.Frequency = c.Frequency
		} else if c.Frequency != 0 && c.Frequency != r.Frequency {
			r.warn("changes frequency at sample %d; the radio hears it as one stream", c.Start)
			break
		}
	}
	return &m, nil
}

// dataset takes the samples from a file of some size, checking its sum as they pass.
func (r *Reader) dataset(m *metadata, data io.Reader, size int64) {
	if want := m.Global.SHA512; want != "" {
		sum := sha512.New()
		all := io.TeeReader(data, sum)
		data, r.atEnd = all, func() {
			if _, err := io.Copy(io.Discard, all); err != nil || !strings.EqualFold(fmt.Sprintf("%x", sum.Sum(nil)), want) {
				r.warn("does not match its SHA-512 checksum: it is damaged, cut off or changed")
			}
		}
	}
	if m.Global.Trailing > 0 {
		data = io.LimitReader(data, size-m.Global.Trailing)
	}
	var parts []io.Reader
	var sample int64
	for _, c := range m.Captures {
		if c.Header > 0 {
			parts = append(parts, io.LimitReader(data, (c.Start-sample)*int64(r.channels*r.datatype.Bytes())), skipped{data, c.Header})
			sample = c.Start
		}
	}
	r.from = io.MultiReader(append(parts, data)...)
}

// skipped reads as empty, having passed over some bytes.
type skipped struct {
	from  io.Reader
	bytes int64
}

func (s skipped) Read([]byte) (int, error) {
	_, _ = io.CopyN(io.Discard, s.from, s.bytes) // the next read meets any error again
	return 0, io.EOF
}

func (r *Reader) openPair(files []string) error {
	file, err := source.Open(files[0], maxMetadataBytes)
	if err != nil {
		return err
	}
	m, err := r.describe(file)
	if err != nil {
		return err
	} else if m.Global.Dataset != "" {
		files[1] = filepath.Join(filepath.Dir(files[0]), filepath.Base(m.Global.Dataset))
	}
	data, err := r.open(files[1])
	if err != nil {
		return err
	}
	info, err := os.Stat(files[1])
	if err == nil {
		r.dataset(m, data, info.Size())
	}
	return err
}

// member finds the first file of an archive whose name passes a test.
func (r *Reader) member(archive *tar.Reader, what string, wanted func(name string) bool) (*tar.Header, error) {
	for {
		h, err := archive.Next()
		if err != nil {
			return nil, fmt.Errorf("%s holds no %s (%w)\n  a SigMF archive is a tar file of .sigmf-meta and .sigmf-data files", r.name, what, err)
		} else if wanted(h.Name) && !strings.HasPrefix(path.Base(h.Name), "._") { // macOS adds those
			return h, nil
		}
	}
}

func (r *Reader) archive() (*tar.Reader, error) {
	if len(r.files) == 0 {
		return nil, errors.New("a SigMF archive cannot come through a pipe\n  name its file")
	}
	file := r.files[0]
	var from io.Reader = file
	_, err := file.Seek(0, io.SeekStart)
	if err == nil && strings.EqualFold(filepath.Ext(r.name), ".gz") {
		from, err = gzip.NewReader(file)
	}
	if err != nil {
		return nil, source.Explain(r.name, err)
	}
	return tar.NewReader(from), nil
}

// openArchive takes the first recording. It makes two passes, as the metadata may come last.
func (r *Reader) openArchive() error {
	archive, err := r.archive()
	if err != nil {
		return err
	}
	h, err := r.member(archive, "metadata", func(name string) bool { return strings.EqualFold(path.Ext(name), ".sigmf-meta") })
	if err != nil {
		return err
	}
	text, _ := io.ReadAll(io.LimitReader(archive, maxMetadataBytes)) // if it is cut off, it is not JSON
	file, err := source.Decode(r.name+"/"+h.Name, text)
	if err != nil {
		return err
	}
	m, err := r.describe(file)
	if err != nil {
		return err
	} else if archive, err = r.archive(); err != nil {
		return err
	}
	want := Format{Container: Pair}.Files(h.Name)[1]
	if h, err = r.member(archive, want, func(name string) bool { return strings.EqualFold(name, want) }); err == nil {
		if r.dataset(m, archive, h.Size); m.Global.Trailing == 0 {
			r.promised = h.Size
		}
	}
	return err
}
