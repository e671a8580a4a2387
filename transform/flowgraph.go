package transform

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform/flow"
	"github.com/crx-radio/crx/transform/internal/grc"
	"github.com/crx-radio/crx/transform/internal/grnet"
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

// flowgraphRadio fails unless the rates of every block are known.
func (s *Spec) flowgraphRadio(ctx context.Context) (*Radio, error) {
	network, err := s.flowgraphNetwork()
	if err != nil {
		return nil, err
	}
	g, err := network.Graph(ctx)
	if err != nil {
		return nil, err
	}
	return s.radioOf(ctx, g, network.Notes)
}

// Diagnose says what would go wrong if GNU Radio ran a flowgraph on this machine; the report's type is internal.
// Unlike Radio it takes blocks whose rates are not known. Each port of one is then a source or a sink.
func (s *Spec) Diagnose(ctx context.Context) (*Radio, *diagnosis.Report, error) {
	if !s.IsFlowgraph() {
		return nil, nil, s.notAFlowgraph()
	}
	network, err := s.flowgraphNetwork()
	if err != nil {
		return nil, nil, err
	}
	g, report, err := network.Diagnose(ctx, grnet.ThisMachine())
	if err != nil {
		return nil, nil, err
	}
	r, err := s.radioOf(ctx, g, network.Notes)
	return r, report, err
}

func (s *Spec) flowgraphNetwork() (*grnet.Network, error) {
	library := grc.Library{Rates: s.mapping.rates, BlockPath: grc.BlockPath(), IsSealed: s.options.Sealed}
	network, err := s.flowgraph.Network(library)
	if err == nil && len(network.Streams) == 0 {
		return nil, fmt.Errorf("%s has no enabled stream connections, so it has no rates or buffers\n"+
			"  message connections are set aside", s.Name)
	}
	return network, err
}

// radioOf gives both stages the same graph, as only GNU Radio can open a flowgraph's blocks.
func (s *Spec) radioOf(ctx context.Context, g *flow.Graph, notes []string) (*Radio, error) {
	r := s.unexpanded()
	r.Flow = g
	r.Notes = notes
	r.Graph = g.Dataflow()
	r.Expanded = r.Graph
	var err error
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

// ownFlowgraph returns a user's flowgraph, in the format of GNU Radio 3.8 and later.
func (s *Spec) ownFlowgraph() (*flow.Foreign, error) {
	text, err := s.flowgraph.YAML()
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(filepath.Dir(s.Name))
	return &flow.Foreign{Text: text, Dir: dir, Set: s.options.Set}, err
}

// WithBuffers returns a flowgraph's file with other buffer settings, whose type is internal, and all else as it
// was. The notes say what was set in another way, or could not be set.
func (s *Spec) WithBuffers(sizes []diagnosis.Size) (text []byte, notes []string, err error) {
	if !s.IsFlowgraph() {
		return nil, nil, s.notAFlowgraph()
	}
	return s.flowgraph.WithBuffers(s.parsed.text, sizes)
}

func (s *Spec) notAFlowgraph() error { return fmt.Errorf("%s is not a GNU Radio flowgraph", s.Name) }
