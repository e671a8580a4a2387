package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/crx-radio/crx/internal/atomicfile"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
)

// pipe is the file name of standard input or output.
const pipe = "-"

// save writes a file that the user may go on to edit, and so replaces one only if forced.
func save(path string, data []byte, force bool) error {
	if path == pipe {
		_, err := os.Stdout.Write(data)
		return err
	}
	if err := checkWritable(path, force); err != nil {
		return err
	}
	return atomicfile.Write(path, data)
}

// checkWritable refuses a file that exists, unless forced.
func checkWritable(path string, force bool) error {
	if !force && atomicfile.Exists(path) {
		return fmt.Errorf("%s exists\n  choose another name, or add --force to replace it", path)
	}
	return nil
}

// checkOutput is checkWritable, and also refuses a file whose folder is missing.
func checkOutput(path string, force bool) error {
	dir := filepath.Dir(path)
	if _, err := os.Stat(dir); err != nil {
		return source.Explain(dir, err)
	}
	return checkWritable(path, force)
}

// checkStoreName refuses a store that is a pipe, or that one of a command's outputs would replace.
func checkStoreName(store string, outputs ...string) error {
	if store == pipe {
		return errors.New("--store cannot be a pipe, as it is both read and added to\n  name a file")
	}
	for _, output := range outputs {
		if store != "" && output != "" && sameFile(store, output) {
			return fmt.Errorf("%s is the store, and would be overwritten\n  write to another file", output)
		}
	}
	return nil
}

// checkStore refuses a file that cannot be the store now, rather than at the first goal.
func checkStore(store string, outputs ...string) error {
	if store == "" {
		return nil
	}
	if err := checkStoreName(store, outputs...); err != nil {
		return err
	}
	_, err := results.OpenStore(store)
	return err
}

// sameFile reports whether two names are of one file, which need not exist yet.
func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	if firstErr == nil && secondErr == nil {
		return os.SameFile(first, second)
	}
	a, firstErr = filepath.Abs(a)
	b, secondErr = filepath.Abs(b)
	return firstErr == nil && secondErr == nil && a == b
}

// extension returns a file's extension in small letters, without its dot.
func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// folderOf returns a sweep's folder, given that or its results file.
func folderOf(path string) string {
	info, err := os.Stat(path)
	if err == nil && !info.IsDir() {
		return filepath.Dir(path)
	}
	return path
}
