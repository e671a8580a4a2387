package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/plan"
	"github.com/crx-radio/crx/transform/flow"
)

// NewBlocks makes an actor for each of a graph's nodes.
func NewBlocks(g *flow.Graph) []block.Actor {
	blocks := make([]block.Actor, len(g.Nodes))
	for node, n := range g.Nodes {
		blocks[node] = n.Design.New()
	}
	return blocks
}

// StartBlocks starts those of a graph's actors that are Starters; a nil one is passed over. If
// one fails, those before it are closed again.
func StartBlocks(g *flow.Graph, blocks []block.Actor, run block.Run) error {
	for node, b := range blocks {
		starter, ok := b.(block.Starter)
		if !ok {
			continue
		}
		if err := starter.Start(run); err != nil {
			return errors.Join(fmt.Errorf("starting %s: %w", g.Nodes[node].Name, err), CloseBlocks(g, blocks[:node]))
		}
	}
	return nil
}

// CloseBlocks closes the actors that StartBlocks started, last first.
func CloseBlocks(g *flow.Graph, blocks []block.Actor) error {
	var failures []error
	for node, b := range slices.Backward(blocks) {
		starter, ok := b.(block.Starter)
		if !ok {
			continue
		}
		if err := starter.Close(); err != nil {
			failures = append(failures, fmt.Errorf("closing %s: %w", g.Nodes[node].Name, err))
		}
	}
	return errors.Join(failures...)
}

// Trial starts some blocks for a trial, builds their engine, hands it to use, and frees it all.
func Trial(ctx context.Context, l plan.Layout, blocks []block.Actor, use func(*Engine) error) (err error) {
	if err := StartBlocks(l.Graph, blocks, block.Run{Context: ctx, Trial: true}); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, CloseBlocks(l.Graph, blocks)) }()

	e, err := New(l, blocks)
	if err != nil {
		return err
	}
	defer e.Close()
	return use(e)
}
