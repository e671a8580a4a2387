package occam

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/source"
)

// libraryName is what a program includes to use library blocks.
const libraryName = "crx.module"

func isLibrary(name string) bool { return name == libraryName || name == "crx.lib" || name == "crx" }

// compiledExtensions end the names that #USE gives to compiled libraries.
var compiledExtensions = []string{"", ".lib", ".tce"}

// include opens a file that another names. For a compiled library it opens the source, as x.occ
// for #USE "x.lib". It returns no file and no error where there is nothing to read.
func (o Options) include(from *source.File, name string) (*source.File, error) {
	if isLibrary(name) {
		return nil, nil
	}
	if o.Sealed {
		return nil, errors.New("this spec may include only crx.module")
	}

	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(from.Name), path)
	}
	extension := filepath.Ext(path)
	if slices.Contains(compiledExtensions, strings.ToLower(extension)) {
		path = strings.TrimSuffix(path, extension) + ".occ"
		if strings.EqualFold(path, filepath.Clean(from.Name)) {
			return nil, nil // the program only shares the library's name
		}
	}
	file, err := source.OpenIncluded(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return file, err
}
