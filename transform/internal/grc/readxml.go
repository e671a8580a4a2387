package grc

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
)

const (
	// maxXMLDepth is far more than the four levels that Companion writes.
	maxXMLDepth = 100
	// maxElements is some hundreds of times those of a large flowgraph.
	maxElements = 1_000_000
)

// An element is one of an XML file. Its start and end are the offsets of its first byte, and of that after its last.
type element struct {
	name       string
	text       []byte
	children   []*element
	start, end int
}

// child returns the first of a name, or nil.
func (e *element) child(name string) *element {
	for _, c := range e.children {
		if c.name == name {
			return c
		}
	}
	return nil
}

// readXML reads the format of Companion 3.7 and before.
func (f *Flowgraph) readXML() error {
	fault := source.Catch(func() {
		root := parseXML(f.file)
		if root.name != "flow_graph" {
			panic(f.file.At(root.start).Errorf("this is not a GNU Radio Companion flowgraph").
				Fix("its XML should open with <flow_graph>"))
		}
		for _, e := range root.children {
			if e.name == "block" {
				f.readXMLBlock(e)
			}
		}
		for _, e := range root.children {
			if e.name == "connection" {
				from := connection{f.childText(e, "source_block_id"), f.childText(e, "source_key")}
				to := connection{f.childText(e, "sink_block_id"), f.childText(e, "sink_key")}
				f.addConnection(append(from, to...), f.file.At(e.start))
			}
		}
	})
	if fault != nil {
		return fault
	}
	return nil
}

func (f *Flowgraph) readXMLBlock(e *element) {
	b := &instance{id: f.childText(e, "key"), pos: f.file.At(e.start), parameters: parameters{}}
	for _, p := range e.children {
		if p.name == "param" {
			text := f.childText(p, "value")
			b.parameters[f.childText(p, "key")] = parameter{text: text, pos: f.file.At(p.child("value").start)}
			b.parametersPos = f.file.At(p.end)
		}
	}
	if b.id == "options" {
		f.options = b.parameters
		return
	}
	name, isNamed := b.parameters["id"]
	if !isNamed {
		panic(b.pos.Errorf("this %s has no name", b.id).Fix("give it a <param> whose <key> is id"))
	}
	b.name = name.text
	b.pos = name.pos
	f.addBlock(b, b.parameters["_enabled"].text)
}

// childText returns the text of a child that must be there.
func (f *Flowgraph) childText(e *element, name string) string {
	c := e.child(name)
	if c == nil {
		panic(f.file.At(e.start).Errorf("this <%s> has no <%s>", e.name, name).Fix("add it, or remove the <%s>", e.name))
	}
	return strings.TrimSpace(string(c.text))
}

// parseXML returns a file's root element. It panics with a *source.Error.
func parseXML(file *source.File) *element {
	decoder := xml.NewDecoder(strings.NewReader(file.Text))
	// The file has been decoded, whatever encoding it declares.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	var open []*element
	for count := 0; ; {
		offset := int(decoder.InputOffset())
		token, err := decoder.Token()
		if err != nil {
			panic(xmlFault(file.At(int(decoder.InputOffset())), err))
		}
		switch token := token.(type) {
		case xml.StartElement:
			count++
			if len(open) == maxXMLDepth || count > maxElements {
				panic(file.At(offset).Errorf("the file passes the limit of %s, or of %d levels of them",
					units.Count(maxElements, "element"), maxXMLDepth))
			}
			e := &element{name: token.Name.Local, start: offset}
			if len(open) > 0 {
				parent := open[len(open)-1]
				parent.children = append(parent.children, e)
			}
			open = append(open, e)
		case xml.CharData:
			if len(open) > 0 {
				e := open[len(open)-1]
				e.text = append(e.text, token...)
			}
		case xml.EndElement:
			e := open[len(open)-1]
			e.end = int(decoder.InputOffset())
			open = open[:len(open)-1]
			if len(open) == 0 {
				return e
			}
		}
	}
}

func xmlFault(pos source.Pos, err error) *source.Error {
	message := err.Error()
	if syntax, isSyntax := errors.AsType[*xml.SyntaxError](err); isSyntax {
		message = syntax.Msg
	}
	if errors.Is(err, io.EOF) {
		message = "it has no elements"
	}
	return pos.Errorf("not valid XML: %s", message).
		Fix("check that the file is whole, and that each < and & in its text is escaped")
}
