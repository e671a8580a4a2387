package grc

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/yamlfile"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

const (
	definitionSuffix = ".block.yml"
	// maxDefinitionBytes is ten times the largest that comes with GNU Radio.
	maxDefinitionBytes = 4 << 20
)

// BlockPath returns the folders in which Companion looks for the definitions of blocks. Where two have one of the
// same id, the first wins.
func BlockPath() []string {
	path := filepath.SplitList(os.Getenv("GRC_BLOCKS_PATH"))
	if own := os.Getenv("GRC_HIER_PATH"); own != "" {
		path = append(path, own)
	}
	if home, err := os.UserHomeDir(); err == nil {
		path = append(path, filepath.Join(home, ".grc_gnuradio"), filepath.Join(home, ".local", "state", "gnuradio"))
	}
	for _, prefix := range []string{os.Getenv("CONDA_PREFIX"), "/usr/local", "/opt/homebrew", "/usr"} {
		if prefix != "" {
			path = append(path, filepath.Join(prefix, "share", "gnuradio", "grc", "blocks"))
		}
	}
	return path
}

// A definition is what a .block.yml file says of a block. A nil one is that of a block with no file.
type definition struct {
	parameters map[string]parameterDefinition
	ports      map[side][]portDefinition
	// flowgraph is the file that a hierarchical block was made from.
	flowgraph string
}

type parameterDefinition struct {
	usual  string
	isEnum bool
	// attributes holds, by name, a value for each of the options.
	options    []string
	attributes map[string][]string
}

// A portDefinition holds plain words, or expressions in ${ }.
type portDefinition struct{ dtype, vlen, multiplicity, optional, hide string }

// definition returns a block's, which is nil if none is installed or it cannot be read.
func (r *resolver) definition(id string) *definition {
	d, isSought := r.definitions[id]
	if isSought {
		return d
	}
	if r.definitionPaths == nil {
		r.definitionPaths = findDefinitions(r.library.BlockPath)
	}
	if path := r.definitionPaths[id]; path != "" {
		d = readDefinition(path)
	}
	r.definitions[id] = d
	return d
}

var idLine = regexp.MustCompile(`(?m)^id:\s*['"]?(\w+)`)

// findDefinitions returns the path of each block's file, by its id. A file need not be named for its block.
func findDefinitions(folders []string) map[string]string {
	paths := map[string]string{}
	for _, folder := range folders {
		visit := func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && strings.HasSuffix(path, definitionSuffix) {
				id := definedID(path)
				paths[id] = cmp.Or(paths[id], path)
			}
			return nil // most of the folders are missing on any one machine
		}
		if folder != "" {
			_ = filepath.WalkDir(folder+string(filepath.Separator), visit) // the separator follows a link
		}
	}
	return paths
}

func definedID(path string) string {
	file, err := source.Open(path, maxDefinitionBytes)
	if err != nil {
		return ""
	}
	match := idLine.FindStringSubmatch(file.Text)
	if match == nil {
		return ""
	}
	return match[1]
}

func readDefinition(path string) *definition {
	file, err := source.Open(path, maxDefinitionBytes)
	if err != nil {
		return nil
	}
	d := &definition{parameters: map[string]parameterDefinition{}, ports: map[side][]portDefinition{}}
	err = yamlfile.Read(file, func(root yamlfile.Node) {
		d.flowgraph = textOf(root.Last("grc_source"))
		for _, n := range root.Last("parameters").Items() {
			d.parameters[textOf(n.Last("id"))] = readParameterDefinition(n)
		}
		d.ports[inputs] = readPorts(root.Last("inputs"))
		d.ports[outputs] = readPorts(root.Last("outputs"))
	})
	if err != nil {
		return nil
	}
	return d
}

// textOf returns a single value, and is empty for anything else.
func textOf(n yamlfile.Node) string {
	if !n.Present() || n.IsList() || n.IsMap() {
		return ""
	}
	return n.Text()
}

func textsOf(n yamlfile.Node) []string {
	var texts []string
	for _, item := range n.Items() {
		texts = append(texts, textOf(item))
	}
	return texts
}

func readParameterDefinition(n yamlfile.Node) parameterDefinition {
	p := parameterDefinition{
		usual:      textOf(n.Last("default")),
		isEnum:     textOf(n.Last("dtype")) == "enum",
		options:    textsOf(n.Last("options")),
		attributes: map[string][]string{},
	}
	if p.usual == "" && p.options != nil {
		p.usual = p.options[0]
	}
	for _, attribute := range n.Last("option_attributes").Entries() {
		p.attributes[attribute.Key()] = textsOf(attribute)
	}
	return p
}

// readPorts returns those that carry streams.
func readPorts(list yamlfile.Node) []portDefinition {
	var ports []portDefinition
	for _, n := range list.Items() {
		if cmp.Or(textOf(n.Last("domain")), "stream") == "stream" {
			ports = append(ports, portDefinition{
				dtype:        textOf(n.Last("dtype")),
				vlen:         cmp.Or(textOf(n.Last("vlen")), "1"),
				multiplicity: cmp.Or(textOf(n.Last("multiplicity")), "1"),
				optional:     textOf(n.Last("optional")),
				hide:         textOf(n.Last("hide")),
			})
		}
	}
	return ports
}

func (d *definition) defaultOf(parameter string) string {
	if d == nil {
		return ""
	}
	return d.parameters[parameter].usual
}

// expand returns a block's ports in order, with each repeated as its multiplicity says. It stops at
// one whose multiplicity is not known.
func (d *definition) expand(u *use, s side) []portDefinition {
	const mostPorts = 1 << 16
	if d == nil {
		return nil
	}
	var ports []portDefinition
	for _, p := range d.ports[s] {
		count, isKnown := d.count(u, p.multiplicity)
		if !isKnown || int64(len(ports))+count > mostPorts {
			break
		}
		ports = append(ports, slices.Repeat([]portDefinition{p}, int(count))...)
	}
	return ports
}

func (d *definition) portType(u *use, s side, port int) portType {
	ports := d.expand(u, s)
	if port >= len(ports) {
		return portType{}
	}
	name, _ := d.eval(u, ports[port].dtype).(pyexpr.Text)
	length, isKnown := d.count(u, ports[port].vlen)
	if !isKnown {
		return portType{}
	}
	return portType{name: string(name), length: max(length, 1)}
}

// isRequired reports whether Companion insists on a connection to a port.
func (d *definition) isRequired(u *use, p portDefinition) bool {
	for _, exemption := range []string{p.optional, p.hide} {
		v := d.eval(u, exemption)
		if text, isText := v.(pyexpr.Text); isText {
			v = pyexpr.Bool(!slices.Contains([]string{"", "0", "false"}, strings.ToLower(string(text))))
		}
		if pyexpr.IsTrue(v) || isUnknown(v) {
			return false
		}
	}
	return true
}

func (d *definition) count(u *use, field string) (count int64, isKnown bool) {
	v := d.eval(u, field)
	if numeral, isText := v.(pyexpr.Text); isText {
		v = u.names.eval(string(numeral))
	}
	n, isNumber := v.(pyexpr.Number)
	return int64(n.Float64()), isNumber && n.Float64() >= 0 && n.Float64() <= maxCount
}

var (
	template  = regexp.MustCompile(`(?s)^\$\{(.*)\}$`)
	attribute = regexp.MustCompile(`\b(\w+)\.(\w+)\b`)
)

// eval works out a field of a port. An option stands for its text, and type.input for one of its attributes.
func (d *definition) eval(u *use, field string) pyexpr.Value {
	match := template.FindStringSubmatch(field)
	if match == nil {
		return pyexpr.Text(field)
	}
	text := attribute.ReplaceAllStringFunc(match[1], func(use string) string {
		name, key, _ := strings.Cut(use, ".")
		p := d.parameters[name]
		i := slices.Index(p.options, u.written(name))
		if i < 0 || i >= len(p.attributes[key]) {
			return use
		}
		if _, err := strconv.Atoi(p.attributes[key][i]); err == nil {
			return p.attributes[key][i]
		}
		return strconv.Quote(p.attributes[key][i])
	})
	scope := func(name string) pyexpr.Value {
		p, isParameter := d.parameters[name]
		switch written := u.written(name); {
		case !isParameter:
			return u.names.lookUp(name)
		case p.isEnum && written != "True" && written != "False":
			return pyexpr.Text(written)
		default:
			return u.names.eval(written)
		}
	}
	return u.names.interpreter.Eval(text, scope, pyexpr.Python3)
}
