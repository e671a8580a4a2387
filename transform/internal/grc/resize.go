package grc

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/source"
)

// sizingSnippet is the name of the snippet that sizes the buffers of blocks which ignore their settings.
const sizingSnippet = "crx_buffers"

// WithBuffers returns the file, which is given as it was saved, with other buffer settings. Every other byte
// stays as it is. The notes say what was set in another way, or could not be set.
func (f *Flowgraph) WithBuffers(saved []byte, sizes []diagnosis.Size) (text []byte, notes []string, err error) {
	largest := map[string]diagnosis.Size{} // a block has one setting for all its outputs
	var calls, called []string
	for _, size := range sizes {
		b := f.byName[size.Block]
		switch {
		case b == nil:
			return nil, nil, fmt.Errorf("%s has no block %s to size", f.file.Name, size.Block)
		case size.ByPortOnly || b.parametersPos.File == nil:
			calls = append(calls, sizingCall(size))
			called = append(called, size.Block)
		case size.Items > largest[size.Block].Items:
			largest[size.Block] = size
		}
	}

	var edits []edit
	wanted := map[portSetting]string{}
	for _, name := range slices.Sorted(maps.Keys(largest)) {
		b := f.byName[name]
		settings := settingsFor(b, largest[name])
		for _, parameter := range slices.Sorted(maps.Keys(settings)) {
			value := settings[parameter]
			edits = append(edits, f.setParameter(b, parameter, value))
			wanted[portSetting{block: name, parameter: parameter}] = value
		}
	}
	if names := strings.Join(slices.Compact(called), ", "); calls != nil && f.IsXML() {
		notes = append(notes, "the buffers of "+names+" cannot be set: Minoutbuf and Maxoutbuf do nothing there, "+
			"and this format has no snippets; save the flowgraph in Companion 3.9 or later, and tune that")
	} else if calls != nil {
		code := strings.Join(calls, "\n")
		edits = append(edits, f.setSnippet(code))
		wanted[portSetting{block: sizingSnippet, parameter: "code"}] = code
		notes = append(notes, "Minoutbuf and Maxoutbuf do nothing for "+names+" in GNU Radio 3.10, so the Python Snippet "+
			sizingSnippet+" sizes those buffers; it runs from the flowgraph's main()")
	}

	text, isRecoded := applyEdits(saved, f.file.Text, edits)
	if isRecoded {
		notes = append(notes, "the new file is in UTF-8, which is what Companion reads")
	}
	return text, notes, f.checkRewritten(text, wanted)
}

func sizingCall(size diagnosis.Size) string {
	bound := "min"
	if size.Lowers {
		bound = "max"
	}
	return fmt.Sprintf("self.%s.set_%s_output_buffer(%d, %d)", size.Block, bound, size.Port, size.Items)
}

// settingsFor returns the parameters that give a block a size. Beside a maximum, GNU Radio heeds no minimum.
func settingsFor(b *instance, size diagnosis.Size) map[string]string {
	if size.Lowers {
		return map[string]string{maxoutbuf: strconv.Itoa(size.Items)}
	}
	settings := map[string]string{minoutbuf: strconv.Itoa(size.Items)}
	if own := b.parameters[maxoutbuf].text; own != "" && own != "0" {
		settings[maxoutbuf] = "0"
	}
	return settings
}

// checkRewritten reads the new file back. YAML has forms, such as anchors, in which an edit may change more than
// one value.
func (f *Flowgraph) checkRewritten(text []byte, wanted map[portSetting]string) error {
	refusal := fmt.Errorf("the buffer settings of %s cannot be changed without changing more of it\n"+
		"  save it from Companion, and tune that", f.file.Name)
	file, err := source.Decode(f.file.Name, text)
	if err != nil {
		return refusal
	}
	rewritten, err := Read(file)
	if err != nil {
		return refusal
	}
	for setting, value := range wanted {
		if b := rewritten.byName[setting.block]; b == nil || b.parameters[setting.parameter].text != value {
			return refusal
		}
	}
	for _, b := range f.blocks {
		for name, p := range b.parameters {
			_, isChanged := wanted[portSetting{block: b.name, parameter: name}]
			after := rewritten.byName[b.name]
			if after == nil || !isChanged && after.parameters[name].text != p.text {
				return refusal
			}
		}
	}
	return nil
}
