package grc

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// An edit replaces the decoded text between two offsets.
type edit struct {
	start, end int
	text       string
}

func insertion(at int, text string) edit { return edit{start: at, end: at, text: text} }

// setParameter returns the edit that gives a block's parameter a value, which is a number.
func (f *Flowgraph) setParameter(b *instance, name, value string) edit {
	text := f.file.Text
	p, isGiven := b.parameters[name]
	at := b.parametersPos.Offset
	switch {
	case f.IsXML() && isGiven:
		return edit{start: p.pos.Offset, end: endOfValueElement(text, p.pos.Offset), text: "<value>" + value + "</value>"}
	case f.IsXML():
		const format = "\n    <param>\n      <key>%s</key>\n      <value>%s</value>\n    </param>"
		return insertion(at, fmt.Sprintf(format, name, value))
	case isGiven:
		return edit{start: p.pos.Offset, end: endOfScalar(text, p), text: "'" + value + "'"}
	case text[at] == '{':
		return insertion(at+1, fmt.Sprintf("%s: '%s', ", name, value))
	}
	return insertion(at, fmt.Sprintf("%s: '%s'\n%s", name, value, f.indentAt(at)))
}

// setSnippet returns the edit that gives the sizing snippet its code. A new one is the first of the blocks.
func (f *Flowgraph) setSnippet(code string) edit {
	text := f.file.Text
	quoted := strconv.Quote(code) // Go's escapes are YAML's too
	if b := f.byName[sizingSnippet]; b != nil && b.parameters["code"].text != "" {
		p := b.parameters["code"]
		return edit{start: p.pos.Offset, end: endOfScalar(text, p), text: quoted}
	}
	fields := []string{
		"name: " + sizingSnippet,
		"id: snippet",
		// The lowest priority runs last, after any snippet of the user's that sets the same.
		fmt.Sprintf("parameters: {section: %s, priority: '-1000', code: %s}", beforeStart, quoted),
		"states: {coordinate: [200, 8], rotation: 0, state: enabled}",
	}
	at := f.blocksPos.Offset
	if text[at] == '[' {
		return insertion(at+1, "{"+strings.Join(fields, ", ")+"}, ")
	}
	newLine := "\n" + f.indentAt(at)
	return insertion(at, "- "+strings.Join(fields, newLine+"  ")+newLine)
}

// indentAt returns as many spaces as there are characters before an offset on its line.
func (f *Flowgraph) indentAt(offset int) string {
	return strings.Repeat(" ", f.file.At(offset).Column()-1)
}

var (
	valueElement = regexp.MustCompile(`(?s)^<value[^>]*/>|^.*?</value\s*>`)
	quotedScalar = regexp.MustCompile(`(?s)^(?:'(?:[^']|'')*'|"(?:[^"\\]|\\.)*")`)
)

func endOfValueElement(text string, start int) int {
	return start + len(valueElement.FindString(text[start:]))
}

// endOfScalar returns the offset after a YAML value. One without quotes may be folded over several lines.
func endOfScalar(text string, p parameter) int {
	end := p.pos.Offset
	if quoted := quotedScalar.FindString(text[end:]); quoted != "" {
		return end + len(quoted)
	}
	for word := range strings.FieldsSeq(p.text) {
		if i := strings.Index(text[end:], word); i >= 0 {
			end += i + len(word)
		}
	}
	return end
}

// applyEdits makes edits of a decoded text in the bytes that it was saved as, so that they keep their byte-order
// mark, code page and line ends. It reports whether it had to give UTF-8 instead, as it does for UTF-16.
func applyEdits(saved []byte, decoded string, edits []edit) (result []byte, isRecoded bool) {
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	savedOffsets, isAligned := align(saved, decoded)
	if !isAligned {
		saved = []byte(decoded)
		savedOffsets, _ = align(saved, decoded)
	}
	lineEnd := "\n"
	if bytes.Contains(saved, []byte("\r\n")) {
		lineEnd = "\r\n"
	}
	copied := 0
	for _, e := range edits {
		start := max(int(savedOffsets[e.start]), copied) // an anchor can give two edits one place
		result = append(result, saved[copied:start]...)
		result = append(result, strings.ReplaceAll(e.text, "\n", lineEnd)...)
		copied = max(int(savedOffsets[e.end]), start)
	}
	return append(result, saved[copied:]...), !isAligned
}

// align returns, for the offset of each decoded character and of the end, the offset among the saved bytes.
func align(saved []byte, decoded string) (offsets []int32, isAligned bool) {
	const byteOrderMark = "\xef\xbb\xbf"
	offsets = make([]int32, len(decoded)+1)
	at := 0
	if bytes.HasPrefix(saved, []byte(byteOrderMark)) && !strings.HasPrefix(decoded, byteOrderMark) {
		at = len(byteOrderMark)
	}
	for i, c := range decoded {
		offsets[i] = int32(at)
		rest := saved[at:]
		switch savedRune, size := utf8.DecodeRune(rest); {
		case c == '\n' && bytes.HasPrefix(rest, []byte("\r\n")):
			at += 2
		case size > 0 && savedRune == c:
			at += size
		case size > 0 && (c == '\n' && rest[0] == '\r' || c >= utf8.RuneSelf && rest[0] >= utf8.RuneSelf):
			at++ // an old line end, or a character of a code page
		default:
			return nil, false
		}
	}
	offsets[len(decoded)] = int32(at)
	return offsets, true
}
