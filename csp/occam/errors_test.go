package occam

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/source"
)

var marker = regexp.MustCompile(`  -- ERROR "(.*)"$`)

// Each file in testdata/errors marks the lines at fault, with part of the message.
func TestErrors(t *testing.T) {
	paths, _ := filepath.Glob("testdata/errors/*.occ")
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			lines, want := strings.Split(string(data), "\n"), map[int]string{}
			for i, line := range lines {
				if m := marker.FindStringSubmatch(line); m != nil {
					want[i+1], lines[i] = m[1], strings.TrimSuffix(line, m[0])
				}
			}
			_, err = Read(path, []byte(strings.Join(lines, "\n")), Options{})
			faults, ok := errors.AsType[*source.Errors](err)
			if !ok {
				t.Fatalf("got %v", err)
			}
			for _, fault := range *faults {
				if text, expected := want[fault.Pos.Line()]; !expected || !strings.Contains(fault.Error(), text) {
					t.Errorf("want %q, got\n%v", text, fault)
				}
				delete(want, fault.Pos.Line())
			}
			if len(want) > 0 {
				t.Errorf("not reported: %v", want)
			}
		})
	}
}

func TestLimits(t *testing.T) {
	doubling := "PROC p0 (CHAN INT c!)\n  c ! 1\n:\n"
	for i := range 40 {
		doubling += fmt.Sprintf("PROC p%d (CHAN INT c!)\n  SEQ\n    p%d (c!)\n    p%[2]d (c!)\n:\n", i+1, i)
	}
	for want, text := range map[string]string{
		"nested deeper":        "VAL INT x IS " + strings.Repeat("(", 100_000) + "1" + strings.Repeat(")", 100_000) + ":\n",
		"4,000,000 tokens":     strings.Repeat("(", 4_000_001),
		"100,000 processes":    "PROC p ()\n  PAR i = 0 FOR 200000\n    SKIP\n:\n",
		"4,000,000 values":     "PROC p ()\n  [100000][100000]INT x:\n  SKIP\n:\n",
		"4,000,000 operations": doubling,
	} {
		if _, err := Read("big.occ", []byte(text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %.300v", want, err)
		}
	}
}
