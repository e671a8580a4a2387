// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"crypto/rand"
	"os"
	"path/filepath"

	"github.com/crx-radio/crx/internal/source"
)

// A File takes its name only on Commit. Devices and named pipes, which cannot
// be replaced, are written directly.
type File struct {
	file *os.File
	path string
	temp string // empty when written directly, or once settled
}

// Create starts a file that will replace path.
func Create(path string) (*File, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	f, flags, mode := &File{path: path}, os.O_WRONLY, os.FileMode(0o666)
	name := path
	info, err := os.Stat(path)
	if err != nil || info.Mode().IsRegular() {
		f.temp = filepath.Join(filepath.Dir(path), ".crx-"+rand.Text()[:12]+".part")
		name, flags = f.temp, flags|os.O_CREATE|os.O_EXCL
	}
	if err == nil {
		mode = info.Mode().Perm()
	}
	if f.file, err = os.OpenFile(name, flags, mode); err != nil {
		return nil, source.Explain(path, err)
	}
	return f, nil
}

func (f *File) Write(data []byte) (int, error) {
	n, err := f.file.Write(data)
	if err != nil {
		return n, source.Explain(f.path, err)
	}
	return n, nil
}

// Rewrite replaces the file's first bytes, as for a header that holds its length.
func (f *File) Rewrite(start []byte) error {
	if _, err := f.file.WriteAt(start, 0); err != nil {
		return source.Explain(f.path, err)
	}
	return nil
}

// Commit gives the file its name.
func (f *File) Commit() error {
	defer f.Discard()
	err := f.file.Close()
	if err == nil && f.temp != "" {
		if err = os.Rename(f.temp, f.path); err == nil {
			f.temp = ""
		}
	}
	if err != nil {
		return source.Explain(f.path, err)
	}
	return nil
}

// Discard leaves the old file as it was. After Commit it does nothing.
func (f *File) Discard() {
	_ = f.file.Close() // the content is unwanted, or already safe
	if f.temp != "" {
		_ = os.Remove(f.temp)
		f.temp = ""
	}
}

// Write replaces path with data.
func Write(path string, data []byte) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	if _, err := f.Write(data); err != nil {
		f.Discard()
		return err
	}
	_ = f.file.Sync() // so that a power cut leaves the old content or the new; a pipe refuses
	return f.Commit()
}

// Exists reports whether writing path would replace something.
func Exists(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}
