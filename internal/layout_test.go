// Package internal has no code. Its test holds the tree to its layout.
package internal

import (
	"os/exec"
	"strings"
	"testing"
)

const module = "github.com/crx-radio/crx/"

// importsOf returns, for the packages that match a pattern, each one's imports within the module.
func importsOf(t *testing.T, pattern string) map[string][]string {
	t.Helper()
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+pattern).Output()
	if err != nil {
		t.Fatal(err)
	}
	imports := map[string][]string{}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		from := strings.TrimPrefix(paths[0], module)
		for _, path := range paths[1:] {
			if name, ours := strings.CutPrefix(path, module); ours {
				imports[from] = append(imports[from], name)
			}
		}
	}
	if len(imports) == 0 {
		t.Fatalf("%s matches nothing that imports", pattern)
	}
	return imports
}

func TestLeavesImportNoStage(t *testing.T) {
	for leaf, imports := range importsOf(t, "internal/...") {
		for _, name := range imports {
			if !strings.HasPrefix(name, "internal/") {
				t.Errorf("%s imports %s", leaf, name)
			}
		}
	}
}

func TestOnlyTheHostKnowsTheBackEnds(t *testing.T) {
	for from, imports := range importsOf(t, "...") {
		for _, name := range imports {
			isBackEnd := name == "runner/internal/native" || name == "runner/internal/gnuradio"
			if isBackEnd && from != "runner/internal/host" {
				t.Errorf("%s imports %s", from, name)
			}
		}
	}
}
