package source

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeGivesTheCleanText(t *testing.T) {
	const clean = "SEQ -- 5 µs\n  SKIP\n"
	for name, to := range map[string]encoding.Encoding{
		"utf-8":         unicode.UTF8,
		"utf-8 bom":     unicode.UTF8BOM,
		"utf-16le bom":  unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"utf-16be bom":  unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"utf-16le bare": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"utf-16be bare": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"utf-32 bom":    utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"windows-1252":  charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data, err := to.NewEncoder().Bytes([]byte(strings.ReplaceAll(clean, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			if f, err := Decode("f", data); err != nil || f.Text != clean {
				t.Errorf("%s with %q: got %v, %v", name, end, f, err)
			}
		}
	}
}

func TestOpenRefusesWithTheCause(t *testing.T) {
	dir := t.TempDir()
	for name, data := range map[string]string{"big": strings.Repeat("x", 11), "binary": "\x7fELF\x00"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(data), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]string{"big": "limit of 10 B", "binary": "binary", "absent": "no such file", ".": "folder"} {
		if _, err := Open(filepath.Join(dir, name), 10); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestErrorPointsAtItsPlace(t *testing.T) {
	f := &File{Name: "a.occ", Text: "SEQ\n\tµ := y\n"}
	got := f.At(strings.Index(f.Text, "y")).Errorf("y is not declared").Fix("declare it").Error()
	if want := "a.occ:2:7: y is not declared\n    \tµ := y\n    \t     ^\n  declare it"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestIncludesAreFoundInAnyLetterCase(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "hostio.inc"), []byte("SKIP"), 0o600); err != nil {
		t.Fatal(err)
	}
	if file, err := OpenIncluded(filepath.Join(dir, "HOSTIO.INC")); err != nil || file.Text != "SKIP" {
		t.Errorf("got %v, %v", file, err)
	}
}
