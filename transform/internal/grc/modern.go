package grc

import (
	"strconv"
	"strings"
)

// YAML returns the flowgraph in the format that GNU Radio 3.8 and later run. A file that is in it already is
// returned as it is.
func (f *Flowgraph) YAML() (string, error) {
	if !f.IsXML() {
		return f.file.Text, nil
	}
	// In format 0 a message port may have a number, as it may in XML.
	d := &document{Options: entry{Parameters: modernParameters(f.options), States: enabledAt(0, 0)}}
	for _, b := range f.blocks {
		e := entry{Name: b.name, ID: b.id, Parameters: modernParameters(b.parameters), States: enabledAt(0, 0)}
		if b.bypassed {
			e.States.State = "bypassed"
		}
		delete(e.Parameters, "id")
		d.Blocks = append(d.Blocks, e)
	}
	for _, s := range f.streams {
		from := connection{s.from.block.name, strconv.Itoa(s.from.index)}
		d.Connections = append(d.Connections, append(from, s.to.block.name, strconv.Itoa(s.to.index)))
	}
	d.Connections = append(d.Connections, f.messages...)

	var text strings.Builder
	err := d.encode(&text)
	return text.String(), err
}

// movedNames are those that expressions use, and that have moved to other modules since.
var movedNames = strings.NewReplacer(
	"gr.firdes.WIN_", "window.WIN_",
	"filter.firdes.WIN_", "window.WIN_",
	"firdes.WIN_", "window.WIN_",
	"gr.firdes.", "firdes.",
	"gr.GR_", "analog.GR_",
)

func modernParameters(old parameters) map[string]string {
	texts := map[string]string{}
	for name, p := range old {
		isOfCanvas := name == "_coordinate" || name == "_rotation" || name == "_enabled"
		if name == "import" {
			name = "imports"
		}
		if !isOfCanvas {
			texts[name] = movedNames.Replace(p.text)
		}
	}
	return texts
}
