package transform

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform/flow"
	"github.com/crx-radio/crx/transform/internal/grc"
)

// IsFlowgraph reports whether the spec is a GNU Radio Companion file. It then has no
// Network, and its Radio can be analysed here but run only by GNU Radio.
func (s *Spec) IsFlowgraph() bool { return s.flowgraph != nil }

func parseFlowgraph(name string, text []byte) (*grc.Flowgraph, error) {
	file, err := source.Decode(name, text)
	if err != nil {
		return nil, err
	}
	return grc.Read(file)
}

// unexpanded returns a flowgraph's radio, with no graphs yet.
func (s *Spec) unexpanded() *Radio { return &Radio{Spec: s, Knobs: s.flowgraph.Variables()} }

// flowgraphRadio gives both stages the same graph, as only GNU Radio can open its blocks.
func (s *Spec) flowgraphRadio(ctx context.Context) (*Radio, error) {
	g, notes, err := s.flowgraph.Graph(s.mapping.rates)
	if err != nil {
		return nil, err
	}
	if len(g.Arcs) == 0 {
		return nil, fmt.Errorf("%s has no enabled stream connections, so it has no rates or buffers\n"+
			"  message connections are set aside", s.Name)
	}
	r := s.unexpanded()
	r.Flow = g
	r.Notes = notes
	r.Graph = g.Dataflow()
	r.Expanded = r.Graph
	r.Analysis, err = sdf.Analyse(ctx, r.Graph)
	return r, err
}

// Flowgraph returns the radio as GNU Radio is to be given it; its type is internal.
func (r *Radio) Flowgraph() (*flow.Foreign, error) {
	if r.Spec.IsFlowgraph() {
		return r.Spec.ownFlowgraph()
	}
	e := Export{Radio: r}
	if missing := e.Missing("grc"); missing != nil {
		return nil, fmt.Errorf("GNU Radio has no counterpart for %s\n"+
			"  give one under to-grc: in a file for --mapping", strings.Join(missing, ", "))
	}
	var text strings.Builder
	err := e.Write(&text, "grc")
	return &flow.Foreign{Text: text.String(), Origin: r.Flow}, err
}

// ownFlowgraph returns a user's flowgraph as it was written.
func (s *Spec) ownFlowgraph() (*flow.Foreign, error) {
	file, err := source.Decode(s.Name, s.parsed.text)
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(filepath.Dir(s.Name))
	return &flow.Foreign{Text: file.Text, Dir: dir, Set: s.options.Set}, err
}
