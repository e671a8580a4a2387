package listing

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write docs/blocks.md")

const referencePath = "../../../../docs/blocks.md"

const referenceHead = "# Blocks\n\n" +
	"`make generate` writes this page from the catalogue, which `crx list blocks` also prints. " +
	"A parameter in brackets\n" +
	"may be left out. Those marked † are [fused](meters.md#fused-arcs) where they meet. " +
	"A block keeps its state when `serve`\n" +
	"changes only its live parameters.\n\n" +
	"| Block | What it does | Parameters | Ports |\n" +
	"|---|---|---|---|\n"

// referenceRow returns a block's row of the manual's table.
func referenceRow(b Block) string {
	usage := "`" + b.Usage + "`"
	if b.Elementwise {
		usage += " †"
	}
	var parameters []string
	for _, p := range b.Parameters {
		parameters = append(parameters, fmt.Sprintf("`%s`: %s; %s", p.Name, p.Doc, p.Takes))
	}
	var ports []string
	for _, p := range b.Ports() {
		ports = append(ports, fmt.Sprintf("`%s` %s", p.Name, p.Item))
	}
	cells := []string{
		usage,
		strings.ReplaceAll(b.Doc, "\n", " "),
		strings.Join(parameters, "<br>"),
		strings.Join(ports, "<br>"),
	}
	return "| " + strings.Join(cells, " | ") + " |\n"
}

func TestBlockReferenceIsCurrent(t *testing.T) {
	want := referenceHead
	for _, b := range Blocks() {
		want += referenceRow(b)
	}
	if *update {
		if err := os.WriteFile(referencePath, []byte(want), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	stored, err := os.ReadFile(referencePath)
	if err != nil {
		t.Fatal(err)
	}
	// A checkout on Windows may have other line endings.
	if strings.ReplaceAll(string(stored), "\r", "") != want {
		t.Error("docs/blocks.md is out of date; run `make generate`")
	}
}
