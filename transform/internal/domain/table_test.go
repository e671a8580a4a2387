package domain

import (
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/yamlfile"
	_ "github.com/crx-radio/crx/radios" // for the packet blocks
)

func TestMappingFileMayNameThePacketBlocksPython(t *testing.T) {
	const rows = `
sender: {block: epy_block, _source_code: encoder.py}
receiver: {block: epy_block, _source_code: decoder.py}
other: {block: epy_block, _source_code: "import numpy"}
`
	table := Table{}
	if err := yamlfile.Read(&source.File{Text: rows}, table.Extend); err != nil {
		t.Fatal(err)
	}
	wanted := map[string]string{"sender": "class Encoder", "receiver": "class Decoder", "other": "import numpy"}
	for key, want := range wanted {
		if got := table[key][0].Settings[0].Value; !strings.Contains(got, want) {
			t.Errorf("%s has the code %q", key, got)
		}
	}
}
