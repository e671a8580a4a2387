package runner

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/radios"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

const (
	// simulatedSamples is about how long the simulated transmission is.
	simulatedSamples = 1 << 17
	// simulatedNoise is its noise, as a share of its amplitude.
	simulatedNoise = 0.03
)

// simulatedTransmitter returns a transmission that suits the receiver after an
// rf.in, repeated for ever. It is made beforehand, so that the meters are the
// receiver's alone.
func simulatedTransmitter(receiver *flow.Graph, node int) (*loop, error) {
	signal, err := transmit(mirror(receiver, node))
	if err != nil {
		return nil, err
	}
	samples := radios.Window(signal).Complexes()
	level := math.Sqrt(float64(dsp.Energy(samples)) / float64(len(samples)))
	noise := make([]float32, 2*len(samples))
	dsp.NewGaussian(1, simulatedNoise*level/math.Sqrt2).Fill(noise)
	dsp.Add(dsp.Floats(samples), dsp.Floats(samples), noise)
	return &loop{data: signal}, nil
}

// mirror builds a transmitter from the inverses of a receiver's blocks.
func mirror(receiver *flow.Graph, node int) *flow.Graph {
	chain := []*flow.Node{{Name: "rf.out", Block: block.Find("rf.out"), Args: receiver.Nodes[node].Args}}
	items := []radios.Item{{Scalar: radios.Complex, Length: 1}}
	seen := map[int]bool{}
	for n := receiver.Nodes[node]; len(n.Out) > 0 && !seen[n.Out[0]]; {
		arc := receiver.Arcs[n.Out[0]]
		seen[n.Out[0]], n = true, receiver.Nodes[arc.To]
		if name := n.Block.Traits.Inverse; name != "" && arc.Item == items[len(items)-1] {
			chain = append(chain, &flow.Node{Name: name, Block: block.Find(name), Args: slices.Clone(n.Args)})
			items = append(items, receiver.Arcs[n.Out[0]].Item)
		}
	}
	g := &flow.Graph{}
	g.Add(&flow.Node{Name: "data.source", Block: block.Find("data.source")})
	for i, n := range slices.Backward(chain) {
		to := g.Add(n)
		g.Join(&flow.Arc{Name: n.Name, From: to - 1, To: to, Item: items[i]})
	}
	return g
}

// transmit runs a chain from data.source to rf.out on whole iterations of data.
func transmit(g *flow.Graph) ([]byte, error) {
	if err := g.Configure(); err != nil {
		return nil, err
	}
	ctx := context.Background()
	r := &transform.Radio{Flow: g, Expanded: g.Dataflow()}
	var err error
	if r.Analysis, err = sdf.Analyse(ctx, r.Expanded); err != nil {
		return nil, err
	}
	plan, err := NewPlan(r, Knobs{})
	if err != nil {
		return nil, err
	}
	traffic := plan.layout.Traffic
	payload := make(radios.Window, max(simulatedSamples/traffic[len(traffic)-1], 1)*traffic[0]*int64(g.Arcs[0].Item.Bytes()))
	if g.Arcs[0].Item.Scalar == radios.Byte {
		_, _ = rand.NewChaCha8([32]byte{}).Read(payload) // it never fails
	} else {
		dsp.NewGaussian(2, 0.25).Fill(payload.Reals())
	}
	e, err := engine.New(plan.layout)
	if err != nil {
		return nil, err
	}
	defer e.Close()
	var signal bytes.Buffer
	e.Block(0).(block.Source).ReadFromOutside(bytes.NewReader(payload))
	e.Block(len(g.Nodes) - 1).(block.Sink).WriteToOutside(&signal)
	if _, err = e.Run(ctx, engine.Options{}); err == nil && signal.Len() == 0 {
		err = errors.New("it sent nothing")
	}
	return signal.Bytes(), err
}

// A loop reads its data again and again.
type loop struct {
	data []byte
	at   int
}

func (l *loop) Read(dst []byte) (int, error) {
	for rest := dst; len(rest) > 0; {
		n := dsp.Copy(rest, l.data[l.at:])
		rest, l.at = rest[n:], (l.at+n)%len(l.data)
	}
	return len(dst), nil
}
