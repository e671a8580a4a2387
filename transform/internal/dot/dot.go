// Package dot writes a dataflow graph for Graphviz.
package dot

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/sdf"
)

const attributes = `  rankdir=LR;
  node [shape=box, style=rounded];
  edge [fontsize=10, minlen=2];
`

// maxPhases is how many of a port's rates fit beside the end of an arc.
const maxPhases = 8

// Write labels each arc with its name and tokens, and its ends with their rates.
func Write(to io.Writer, g *sdf.Graph) error {
	w := bufio.NewWriter(to)
	fmt.Fprintf(w, "digraph %s {\n%s", quote(g.Name), attributes)
	for i, a := range g.Actors {
		fmt.Fprintf(w, "  n%d [label=%s];\n", i, quote(a.Name))
	}
	for _, a := range g.Arcs {
		label := a.Name
		if a.Tokens > 0 {
			label += fmt.Sprintf(" •%d", a.Tokens)
		}
		fmt.Fprintf(w, "  n%d -> n%d [label=%s, taillabel=%s, headlabel=%s];\n",
			a.From, a.To, quote(label), quote(rates(a.Produce)), quote(rates(a.Consume)))
	}
	fmt.Fprint(w, "}\n")
	return w.Flush()
}

// rates lists the rates of a port's first phases.
func rates(phases []int64) string {
	var words []string
	for _, rate := range phases[:min(len(phases), maxPhases)] {
		words = append(words, strconv.FormatInt(rate, 10))
	}
	if len(phases) > maxPhases {
		words = append(words, "…")
	}
	return strings.Join(words, ",")
}

// escapes includes the ampersand, since Graphviz reads HTML's entities in a label.
var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

func quote(text string) string { return `"` + escapes.Replace(source.Printable(text)) + `"` }
