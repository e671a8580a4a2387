package listing

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/crx-radio/crx/radios"
)

var update = flag.Bool("update", false, "write docs/blocks.md")

func TestBlockReferenceIsCurrent(t *testing.T) {
	const path = "../../../../docs/blocks.md"
	text := "# Blocks\n\n`make generate` writes this page from the catalogue, which `crx list blocks` also prints. A parameter in brackets\n" +
		"may be left out. Those marked † are [fused](meters.md#fused-arcs) where they meet. A block keeps its state when `serve`\nchanges only its live parameters.\n\n| Block | What it does | Parameters | Ports |\n|---|---|---|---|\n"
	for i, b := range Blocks() {
		var parameters, ports []string
		for _, p := range b.Parameters {
			parameters = append(parameters, fmt.Sprintf("`%s`: %s; %s", p.Name, p.Doc, p.Takes))
		}
		for _, p := range append(b.Inputs, b.Outputs...) {
			ports = append(ports, fmt.Sprintf("`%s` %s", p.Name, p.Item))
		}
		mark := map[bool]string{true: " †"}[radios.Blocks()[i].Traits.Elementwise]
		text += fmt.Sprintf("| `%s`%s | %s | %s | %s |\n", b.Usage, mark, strings.ReplaceAll(b.Doc, "\n", " "), strings.Join(parameters, "<br>"), strings.Join(ports, "<br>"))
	}
	if *update {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if stored, _ := os.ReadFile(path); strings.ReplaceAll(string(stored), "\r", "") != text {
		t.Error("docs/blocks.md is out of date; run `make generate`")
	}
}
