// Package yamlfile walks users' YAML files, and reports faults at their place.
// Its methods panic with a *source.Error, which Read returns.
package yamlfile

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/spelling"
	"github.com/crx-radio/crx/internal/units"
)

// A Node is a value in a file. One that is absent or null is an empty map or list.
type Node struct {
	file   *source.File
	node   *yaml.Node
	absent bool // node is then the map that lacks it
	key    string
	visits *int
}

const (
	// maxEntries bounds the parser's memory, which is hundreds of bytes for each.
	maxEntries = 1_000_000
	// maxVisits stops aliases from unfolding a small file into a vast one.
	maxVisits = 5_000_000
)

var faultLine = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

// Read parses a file and gives its root to walk.
func Read(file *source.File, walk func(root Node)) error {
	entries := 0
	for _, mark := range []string{"\n", ",", "[", "{", "- "} {
		entries += strings.Count(file.Text, mark)
	}
	if entries > maxEntries {
		limit := units.Count(maxEntries, "line")
		return file.At(0).Errorf("the file passes the limit of %s, commas and brackets", limit).
			Fix("load long tables from files of their own")
	}
	var document yaml.Node
	if err := yaml.NewDecoder(strings.NewReader(file.Text)).Decode(&document); errors.Is(err, io.EOF) {
		return file.At(0).Errorf("the file is empty")
	} else if err != nil {
		line := 1
		if m := faultLine.FindStringSubmatch(err.Error()); m != nil && m[1] != "" {
			line, _ = strconv.Atoi(m[1])
		}
		fault := file.AtLine(line, 1).Errorf("not valid YAML: %s", faultLine.ReplaceAllString(err.Error(), ""))
		if at := strings.Index(file.Text, ":\u00a0"); at >= 0 {
			fault.Pos = file.At(at + 1)
			return fault.Fix("this is a no-break space, as from a web page; type an ordinary one")
		} else if strings.HasPrefix(file.Text, "```") {
			return fault.Fix("remove the lines of backticks, which are Markdown's")
		}
		return fault.Fix("check the brackets and quotes, and indent with spaces, not tabs")
	}
	top := Node{file: file, visits: new(int)}
	fault := source.Catch(func() { walk(top.child(document.Content[0], "")) })
	if fault != nil {
		return fault
	}
	return nil
}

func (n Node) child(node *yaml.Node, key string) Node {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	n.node, n.key, n.absent = node, key, node.Tag == "!!null"
	if *n.visits++; *n.visits > maxVisits {
		panic(n.Pos().Errorf("the file unfolds to more than the limit of %s", units.Count(maxVisits, "value")))
	}
	return n
}

// Pos is where the value stands.
func (n Node) Pos() source.Pos { return n.file.AtLine(n.node.Line, n.node.Column) }

// Present reports whether there is a value.
func (n Node) Present() bool { return !n.absent }

// Key is the name that the value has in its map.
func (n Node) Key() string { return n.key }

// IsList reports whether the value is a list.
func (n Node) IsList() bool { return !n.absent && n.node.Kind == yaml.SequenceNode }

// IsMap reports whether the value is a map.
func (n Node) IsMap() bool { return !n.absent && n.node.Kind == yaml.MappingNode }

func (n Node) wrong(want string) *source.Error {
	switch {
	case n.absent:
		return n.Pos().Errorf("%s is missing", n.key).Fix("add it, as %s", want)
	case n.key != "":
		return n.Pos().Errorf("%s must be %s", n.key, want)
	}
	return n.Pos().Errorf("expected %s here", want)
}

// Entries returns a map's values in order.
func (n Node) Entries() (entries []Node) {
	if n.absent {
		return nil
	} else if !n.IsMap() {
		panic(n.wrong("lines of the form `name: value`"))
	}
	seen := map[string]bool{}
	for pair := range slices.Chunk(n.node.Content, 2) {
		key := pair[0].Value
		if seen[key] {
			panic(n.child(pair[0], key).Pos().Errorf("%s is given twice", key).Fix("remove one"))
		}
		seen[key], entries = true, append(entries, n.child(pair[1], key))
	}
	return entries
}

// Only refuses a map with keys other than those given.
func (n Node) Only(keys ...string) Node {
	for i, e := range n.Entries() {
		if !slices.Contains(keys, e.key) {
			panic(n.child(n.node.Content[2*i], "").Pos().Errorf("unknown key %s", e.key).
				Fix("%s", spelling.Hint(e.key, keys, "the keys here are "+strings.Join(keys, ", "))))
		}
	}
	return n
}

// Get returns a map's value for a key.
func (n Node) Get(key string) Node {
	for _, e := range n.Entries() {
		if e.key == key {
			return e
		}
	}
	n.absent, n.key = true, key
	return n
}

// Last is Get for other programs' files, in which a key may be repeated and the last one counts. A value that
// is no map has no keys.
func (n Node) Last(key string) Node {
	found := n
	found.absent = true
	found.key = key
	if !n.IsMap() {
		return found
	}
	for pair := range slices.Chunk(n.node.Content, 2) {
		if pair[0].Value == key {
			found = n.child(pair[1], key)
		}
	}
	return found
}

// Items returns a list's values. A single value counts as a list of one.
func (n Node) Items() (items []Node) {
	if n.absent {
		return nil
	} else if !n.IsList() {
		return []Node{n}
	}
	for _, item := range n.node.Content {
		items = append(items, n.child(item, n.key))
	}
	return items
}

// Text returns a single value as it was written.
func (n Node) Text() string {
	if n.absent || n.node.Kind != yaml.ScalarNode {
		panic(n.wrong("a single value"))
	}
	return strings.TrimSpace(n.node.Value)
}

// Number returns a finite number.
func (n Node) Number() float64 {
	x, ok := units.Parse(n.Text())
	if !ok {
		panic(n.wrong("a number, such as 0.5 or 320k"))
	}
	return x
}

// Version refuses a file whose version is later than the one given. A file
// without one is version 1.
func (n Node) Version(latest int) {
	if v := n.Get("version"); v.Present() && (v.Number() < 1 || v.Number() > float64(latest)) {
		panic(v.Pos().Errorf("this file is version %s, and this crx reads up to version %d", v.Text(), latest).
			Fix("use a later crx"))
	}
}
