package recording

import (
	"archive/tar"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/crx-radio/crx/internal/source"
)

const (
	// tarBlock is the size that each part of a tar file is padded to a multiple of.
	tarBlock = 512
	// ustarSizeLimit is the least size that does not fit in a ustar header's 11
	// octal digits.
	ustarSizeLimit = 1 << 33
	// maxMemberStem keeps STEM/STEM.sigmf-data within the 100 bytes that a tar
	// header has for a name, so that the header is always one block.
	maxMemberStem = 40
)

// openArchive opens the first recording in a SigMF archive. It makes two passes,
// as the metadata may come after the samples.
func (r *Reader) openArchive() error {
	archive, header, err := r.findMember("metadata", func(name string) bool {
		return strings.EqualFold(path.Ext(name), metaExtension)
	})
	if err != nil {
		return err
	}
	text, _ := io.ReadAll(io.LimitReader(archive, maxMetadataBytes)) // if it is cut off, it is not JSON
	file, err := source.Decode(r.name+"/"+header.Name, text)
	if err != nil {
		return err
	}
	m, err := r.readMetadata(file)
	if err != nil {
		return err
	}

	dataName := fileOfPair(header.Name, dataExtension)
	archive, header, err = r.findMember(dataName, func(name string) bool {
		return strings.EqualFold(name, dataName)
	})
	if err != nil {
		return err
	}
	r.useDataset(m, archive, header.Size)
	if m.Global.TrailingBytes == 0 {
		r.bytesPromised = header.Size
	}
	return nil
}

// findMember reads the archive from its start to the first member whose name is
// wanted, and returns a reader of that member. If there is none, the error calls
// it what.
func (r *Reader) findMember(what string, wanted func(name string) bool) (io.Reader, *tar.Header, error) {
	archive, err := r.rewindArchive()
	if err != nil {
		return nil, nil, err
	}
	for {
		header, err := archive.Next()
		if err != nil {
			return nil, nil, fmt.Errorf("%s holds no %s (%w)\n"+
				"  a SigMF archive is a tar file of .sigmf-meta and .sigmf-data files", r.name, what, err)
		}
		// The tar of macOS keeps the attributes of NAME in a member called ._NAME.
		isAttributes := strings.HasPrefix(path.Base(header.Name), "._")
		if wanted(header.Name) && !isAttributes {
			return archive, header, nil
		}
	}
}

// rewindArchive starts a pass over the archive.
func (r *Reader) rewindArchive() (*tar.Reader, error) {
	if len(r.files) == 0 {
		return nil, errors.New("a SigMF archive cannot come through a pipe\n  name its file")
	}
	file := r.files[0]
	_, err := file.Seek(0, io.SeekStart)
	if err != nil {
		return nil, source.Explain(r.name, err)
	}
	if !isCompressed(r.name) {
		return tar.NewReader(file), nil
	}
	uncompressed, err := gzip.NewReader(file)
	if err != nil {
		return nil, source.Explain(r.name, err)
	}
	return tar.NewReader(uncompressed), nil
}

func isCompressed(name string) bool {
	return strings.EqualFold(filepath.Ext(name), ".gz")
}

// archiveTrailer returns all that follows the samples in an archive. The metadata
// comes last because it holds their checksum.
func (w *Writer) archiveTrailer() []byte {
	text := w.metadataText()
	size := int64(len(text))

	var trailer bytes.Buffer
	trailer.Write(tarPadding(w.bytesWritten))
	trailer.Write(tarHeader(memberName(w.name, metaExtension), size))
	trailer.Write(text)
	trailer.Write(tarPadding(size))
	trailer.Write(make([]byte, 2*tarBlock)) // two empty blocks end a tar file
	return trailer.Bytes()
}

var unportableCharacter = regexp.MustCompile(`[^A-Za-z0-9_.-]`)

// memberName returns a short, plain name for a file in an archive: STEM/STEM and
// the extension, where STEM comes from the archive's own name.
func memberName(archive, extension string) string {
	stem := strings.TrimSuffix(filepath.Base(archive), filepath.Ext(archive))
	stem = unportableCharacter.ReplaceAllString(stem, "_")
	stem = stem[:min(len(stem), maxMemberStem)]
	stem = strings.Trim(stem, ".") // or the folder might be hidden, or be ..
	stem = cmp.Or(stem, "recording")
	return stem + "/" + stem + extension
}

// tarHeader returns the block that goes before a member of size bytes.
func tarHeader(name string, size int64) []byte {
	header := &tar.Header{
		Name:    name,
		Size:    size,
		Mode:    0o644,
		ModTime: time.Now().Truncate(time.Second),
		Format:  tar.FormatUSTAR,
	}
	if size >= ustarSizeLimit {
		header.Format = tar.FormatGNU
	}
	var block bytes.Buffer
	_ = tar.NewWriter(&block).WriteHeader(header) // the name is short and plain
	return block.Bytes()
}

// tarPadding returns the zeros that fill the last block of a member of size bytes.
func tarPadding(size int64) []byte {
	return make([]byte, (tarBlock-size%tarBlock)%tarBlock)
}
