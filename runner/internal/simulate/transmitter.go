// Package simulate makes a signal for a receiver that has no front end.
package simulate

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crx-radio/crx/internal/dsp"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/engine"
	"github.com/crx-radio/crx/runner/internal/plan"
	"github.com/crx-radio/crx/sdf"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

const (
	// transmissionSamples is about how long the transmission is, before it repeats.
	transmissionSamples = 1 << 17
	// noiseShare is its noise over its amplitude: 30 dB down.
	noiseShare = 0.03
	// soundDeviation keeps a random sound within ±1 nearly always.
	soundDeviation = 0.25
)

// Transmission returns samples that suit the receiver after an RF input. They are made
// beforehand, so that the meters are the receiver's alone.
func Transmission(receiver *flow.Graph, rfIn int) (block.Window, error) {
	signal, err := transmitFor(receiver, rfIn)
	if err != nil {
		return nil, fmt.Errorf("simulating a transmitter for %s: %w\n  give a recording with --rf-in",
			receiver.Nodes[rfIn].Name, err)
	}
	addNoise(signal.Complexes())
	return signal, nil
}

func addNoise(samples []complex64) {
	amplitude := math.Sqrt(float64(dsp.Energy(samples)) / float64(len(samples)))
	parts := dsp.Floats(samples)
	noise := make([]float32, len(parts))
	dsp.NewGaussian(1, noiseShare*amplitude/math.Sqrt2).Fill(noise)
	dsp.Add(parts, parts, noise)
}

func transmitFor(receiver *flow.Graph, rfIn int) (block.Window, error) {
	g, err := mirror(receiver, rfIn)
	if err != nil {
		return nil, err
	}
	r := &transform.Radio{Flow: g, Expanded: g.Dataflow()}
	r.Analysis, err = sdf.Analyse(context.Background(), r.Expanded)
	if err != nil {
		return nil, err
	}
	planner, err := plan.NewPlanner(r, plan.Machine{})
	if err != nil {
		return nil, err
	}
	p, err := planner.Plan(results.Knobs{})
	if err != nil {
		return nil, err
	}
	return transmit(p)
}

// mirror builds a transmitter from the inverses of a receiver's blocks, along its first outputs.
// Its first node is a block.Source, and its last a block.Sink.
func mirror(receiver *flow.Graph, rfIn int) (*flow.Graph, error) {
	// These run from the antenna back to the payload. Each node's input carries its item.
	nodes := []*flow.Node{{Name: "signal", Block: block.Find("data.sink")}}
	items := []block.Item{{Scalar: block.Complex, Length: 1}}

	seen := map[int]bool{}
	for n := receiver.Nodes[rfIn]; len(n.Out) > 0 && !seen[n.Out[0]]; {
		seen[n.Out[0]] = true
		arc := receiver.Arcs[n.Out[0]]
		n = receiver.Nodes[arc.To]
		name := n.Block.Traits.Inverse
		if name == "" || len(n.Out) == 0 || arc.Item != items[len(items)-1] {
			continue
		}
		inverse := block.Find(name)
		if inverse == nil || inverse.Configure == nil {
			return nil, fmt.Errorf("%s undoes %s, which is not a registered block with a Configure", n.Name, name)
		}
		nodes = append(nodes, &flow.Node{Name: name, Block: inverse, Args: n.Args})
		items = append(items, receiver.Arcs[n.Out[0]].Item)
	}

	g := &flow.Graph{}
	from := g.Add(&flow.Node{Name: "payload", Block: block.Find("data.source")})
	for i, n := range slices.Backward(nodes) {
		to := g.Add(n)
		g.Join(&flow.Arc{Name: n.Name, From: from, To: to, Item: items[i]})
		from = to
	}
	return g, g.Configure()
}

// transmit runs a mirror on whole iterations of a random payload.
func transmit(p *plan.Plan) (signal block.Window, err error) {
	blocks := engine.NewBlocks(p.Graph)
	var sent bytes.Buffer
	blocks[0].(block.Source).ReadFromOutside(bytes.NewReader(randomPayload(p)))
	blocks[len(blocks)-1].(block.Sink).WriteToOutside(&sent)

	err = engine.Trial(context.Background(), p.Layout, blocks, func(e *engine.Engine) error {
		_, err := e.Run(context.Background(), engine.Options{})
		return err
	})
	if err == nil && sent.Len() == 0 {
		err = errors.New("it sent nothing")
	}
	return sent.Bytes(), err
}

func randomPayload(p *plan.Plan) block.Window {
	iterations := max(transmissionSamples/p.Traffic[len(p.Traffic)-1], 1)
	item := p.Graph.Arcs[0].Item
	payload := make(block.Window, iterations*p.Traffic[0]*int64(item.Bytes()))
	if item.Scalar == block.Real || item.Scalar == block.Complex {
		dsp.NewGaussian(2, soundDeviation).Fill(payload.Reals())
	} else {
		_, _ = rand.NewChaCha8([32]byte{}).Read(payload) // it never fails
	}
	return payload
}
