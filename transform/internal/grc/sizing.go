package grc

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform/flow"
	"github.com/crx-radio/crx/transform/internal/grnet"
)

// Sizing says what buffers to ask GNU Radio for.
type Sizing struct {
	// Scale is how many iterations each buffer holds. With 0, GNU Radio chooses.
	Scale results.Scale
	// Iteration is the items that cross the radio's busiest arc in one iteration.
	Iteration int64
	// Rates describes the blocks that the flowgraph is made of.
	Rates Rates
}

const (
	// scaleVariable is the flowgraph's variable that holds the scale.
	scaleVariable = "buffer_scale"
)

// sizeBuffers sets the size of each block's output buffers. It reads the flowgraph back, since
// the radio does not know the traffic between the steps of a counterpart.
func (d *document) sizeBuffers(s Sizing) error {
	g, err := d.readBack(s.Rates)
	if err != nil {
		return err
	}
	a, err := sdf.Analyse(context.Background(), g.Dataflow())
	if err != nil {
		return err
	}
	traffic, err := a.Traffic()
	if err != nil {
		return err
	}
	// GNU Radio's blocks may fire on fewer items than crx's, which makes their iteration shorter.
	iterations := max(s.Iteration/slices.Max(traffic), 1)

	outputOf := map[string]int{} // the arc that each block's buffers are sized for
	for i, arc := range g.Arcs {
		outputOf[g.Nodes[arc.From].Name] = i
	}
	for _, e := range d.Blocks {
		arc, hasOutput := outputOf[e.Name]
		if !hasOutput {
			continue
		}
		items := fmt.Sprintf("%d * %s", traffic[arc]*iterations, scaleVariable)
		if !s.Scale.IsWhole() {
			items = fmt.Sprintf("max(int(%s), %d)", items, leastItems(g.Arcs[arc]))
		}
		// A maximum can only lower GNU Radio's own size, and given both, it heeds the maximum alone.
		defaultItems := grnet.DefaultBytes / g.Arcs[arc].Item.Bytes()
		e.Parameters[minoutbuf] = items
		e.Parameters[maxoutbuf] = fmt.Sprintf("%[1]s if %[1]s < %d else 0", items, defaultItems)
	}
	return nil
}

// leastItems returns a size at which GNU Radio can always run an arc. It lets a block fill
// only half of a buffer at a time.
func leastItems(a *flow.Arc) int { return 2 * (a.Produce.Rate + a.Consume.Rate) }

// readBack returns the graph that a reader of the document would find.
func (d *document) readBack(rates Rates) (*flow.Graph, error) {
	var text strings.Builder
	err := d.encode(&text)
	if err != nil {
		return nil, err
	}
	f, err := Read(&source.File{Name: "the export", Text: text.String()})
	if err != nil {
		return nil, err
	}
	network, err := f.Network(Library{Rates: rates, IsSealed: true})
	if err != nil {
		return nil, err
	}
	return network.Graph(context.Background())
}
