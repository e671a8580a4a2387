package recording

import (
	"fmt"
	"path/filepath"
	"strings"
)

// A Container is what surrounds the samples.
type Container int

// The containers.
const (
	Raw     Container = iota // nothing but samples
	WAV                      // a WAV file, with I and Q as two channels
	Pair                     // a .sigmf-meta file beside a .sigmf-data file
	Archive                  // a .sigmf file, which is a tar file that holds such a pair
)

// The extensions of the two files of a SigMF recording.
const (
	metaExtension = ".sigmf-meta"
	dataExtension = ".sigmf-data"
)

// containerNamed returns the container that an extension or the name of a format
// stands for, or else Raw. The name is in lower case, with no dot.
func containerNamed(name string) Container {
	switch name {
	case "wav":
		return WAV
	case "sigmf-meta", "sigmf-data":
		return Pair
	case "sigmf":
		return Archive
	default:
		return Raw
	}
}

func (c Container) isSigMF() bool {
	return c == Pair || c == Archive
}

// A Format is a container and, where its header does not say, a datatype.
type Format struct {
	Container
	Datatype
}

// FormatOf returns the format of a file, going by its name and by the format that
// the user has given, if any. A given datatype wins over the name's, and goes
// inside the name's container. A given container counts only if the name has none.
// Where nothing tells the datatype, it is CF32.
func FormatOf(name, given string) (f Format, err error) {
	uncompressed, compressed := strings.CutSuffix(strings.ToLower(name), ".gz")
	extension := strings.TrimPrefix(filepath.Ext(uncompressed), ".")
	container := containerNamed(extension)
	if compressed && container != Archive {
		return Format{}, fmt.Errorf("%s is compressed\n"+
			"  pipe it in: gunzip -c FILE | crx run SPEC --rf-in - --format FORMAT", name)
	}

	f = Format{Container: container, Datatype: CF32}
	datatype, nameHasDatatype := ParseDatatype(extension)
	if nameHasDatatype {
		f.Datatype = datatype
	}
	if given != "" {
		return f.withGiven(given)
	}
	unknownExtension := extension != "" && container == Raw && !nameHasDatatype
	if unknownExtension {
		return f, fmt.Errorf("%s: its name does not tell the format of its samples\n"+
			"  add --format cf32, ci16, ci8 or cu8", name)
	}
	return f, nil
}

// withGiven returns f as changed by the name of a datatype or of a container.
func (f Format) withGiven(given string) (Format, error) {
	if datatype, ok := ParseDatatype(given); ok {
		f.Datatype = datatype
		return f, nil
	}
	container := containerNamed(strings.ToLower(given))
	if container == Raw {
		return f, fmt.Errorf("unknown format %q\n"+
			"  --format takes cf32, ci16, ci8, cu8, wav, sigmf, or a SigMF datatype such as ri16_be", given)
	}
	if f.Container == Raw {
		f.Container = container
	}
	return f, nil
}

// Files lists the files that a recording is stored in. A Pair has two, the
// metadata and then the samples, and goes by the name of either.
func (f Format) Files(name string) []string {
	if f.Container != Pair {
		return []string{name}
	}
	return []string{fileOfPair(name, metaExtension), fileOfPair(name, dataExtension)}
}

// fileOfPair returns the file with the given extension in the pair that name is
// one of. The extension is put in capitals if that of name is.
func fileOfPair(name, extension string) string {
	own := filepath.Ext(name)
	if strings.EqualFold(own, extension) {
		return name
	}
	if own == strings.ToUpper(own) {
		extension = strings.ToUpper(extension)
	}
	return strings.TrimSuffix(name, own) + extension
}

// A Signal is what a recording says of itself; 0 is unknown.
type Signal struct {
	Rate      float64 // samples a second
	Frequency float64 // the centre frequency, in Hz
	// Channels is how many channels take turns in the samples. It is used only
	// for writing a WAV file.
	Channels int
}
