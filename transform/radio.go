package transform

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform/flow"
)

// A Radio is a spec's blocks as dataflow graphs.
type Radio struct {
	Spec *Spec
	// Graph is stage 1 and Expanded is stage 2. Analysis is that of Expanded.
	Graph, Expanded *sdf.Graph
	Analysis        *sdf.Analysis
	// Knobs holds the value of each of the spec's knobs.
	Knobs map[string]string
	// Notes list what was assumed.
	Notes []string

	// Flow is Expanded, with each actor's block.
	Flow *flow.Graph
	// BackEnd names what runner.OnEngine has made it ready for. It is empty for the default.
	BackEnd string

	unproved bool // Checked let it through with an undecided verdict
}

// Radio transforms the spec, which should be free of deadlock. It returns nil
// for a program with no radio blocks.
func (s *Spec) Radio(ctx context.Context) (r *Radio, err error) {
	if s.IsFlowgraph() {
		return s.flowgraphRadio(ctx)
	} else if s.Network == nil {
		return nil, nil
	}
	b := newBuilder(s)
	if !b.isRadio() {
		return nil, nil
	}
	r = b.radio
	if fault := source.Catch(b.build); fault != nil {
		return nil, fault
	}
	if err := r.Flow.Configure(); err != nil {
		return nil, err
	}
	r.Expanded = r.Flow.Dataflow()
	if r.Analysis, err = sdf.Analyse(ctx, r.Expanded); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Name, err)
	}
	if r.Graph, err = b.firstStage(ctx); err == nil && r.Analysis.Consistent() {
		err = r.setClocks()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.Name, err)
	}
	return r, nil
}

// Fault says why the radio cannot run: its rates disagree, or a loop cannot
// start, or it is a flowgraph with no graph yet. It is nil for a live radio.
func (r *Radio) Fault() error {
	a := r.Analysis
	if a == nil {
		return fmt.Errorf("%s has no graph yet, as only GNU Radio can open its blocks\n"+
			"  pass it to runner.OnEngine first, or use Spec.Radio for the blocks as written", r.Spec.Name)
	}
	first, rest, _ := strings.Cut(a.Explain(), "\n")
	switch {
	case !a.Consistent():
		return r.Flow.Nodes[r.Expanded.Arcs[a.Conflicts[0].Arc].To].Pos.Errorf("%s", first).
			Fix("%s\n  change a rate on one route, so that both deliver alike", strings.TrimSpace(rest))
	case !a.Live():
		starved := a.Starved[0]
		return r.Flow.Nodes[r.Expanded.Arcs[starved.Arc].To].Pos.Errorf("%s", first).
			Fix("%s\n  put a delay in the loop, or lengthen it: delay (%d, …) on %s gives the tokens that are lacking there",
				strings.TrimSpace(rest), starved.Needs-starved.Has, r.Expanded.Arcs[starved.Arc].Name)
	}
	return nil
}

func (r *Radio) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(r.Notes, note) {
		r.Notes = append(r.Notes, note)
	}
}
