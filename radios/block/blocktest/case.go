// Package blocktest runs a block alone, and holds it to the contract of package block.
package blocktest

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/radios/block"
)

// Args gives arguments by the names of their parameters. Each is a text, or numbers as Go
// writes them with commas between: "0.25", "1, -2, 1" or "0.6+0.8i".
type Args map[string]string

// A Case is one use of a block, with what to feed it.
type Case struct {
	// Block is the name of a registered block.
	Block string
	Args  Args
	// In and Out hold each channel's item. By default there is a channel for each port,
	// with single items of its type, or COMPLEX ones if it takes any.
	In, Out []block.Item
	// Input holds the items for each input, or for a block.Source, those from outside.
	// The default is random items. A receiver should be given a signal that it can decode.
	Input []block.Window
	// Retune gives other values to Live parameters. Check needs one for each of them.
	Retune Args
	// Seed chooses the random items and batches.
	Seed uint64
}

// The default input fills enough firings to be batched in many ways, and has enough items
// for a block's loops and counters to come round.
const (
	leastFirings = 24
	leastItems   = 8192
)

// A use is a Case that has been configured.
type use struct {
	Case
	block  *block.Block
	config block.Config
	design block.Design
}

func configure(c Case) (*use, error) {
	b := block.Find(c.Block)
	if b == nil {
		return nil, fmt.Errorf("no block is registered as %q", c.Block)
	}
	if b.Configure == nil {
		return nil, fmt.Errorf("it is only a chain of %s; test those", strings.Join(b.Traits.Chain, ", "))
	}
	if c.In == nil {
		c.In = usualItems(b.Inputs)
	}
	if c.Out == nil {
		c.Out = usualItems(b.Outputs)
	}
	u := &use{Case: c, block: b, config: b.NewConfig(nil, c.In, c.Out)}
	if err := u.setArguments(); err != nil {
		return nil, err
	}

	var err error
	u.design, err = b.Configure(u.config)
	if err != nil {
		return nil, fmt.Errorf("Configure: %w", err)
	}
	if err := u.design.Check(); err != nil {
		return nil, err
	}
	if u.Input == nil {
		u.Input = u.randomInput()
	}
	if len(u.Input) < len(u.In) {
		return nil, fmt.Errorf("Input has %d streams, for %d inputs", len(u.Input), len(u.In))
	}
	return u, nil
}

func usualItems(ports []block.Port) []block.Item {
	var items []block.Item
	for _, p := range ports {
		items = append(items, block.Item{Scalar: cmp.Or(p.Scalar, block.Complex), Length: 1})
	}
	return items
}

func (u *use) setArguments() error {
	for _, name := range slices.Sorted(maps.Keys(u.Args)) {
		if !u.config.Has(name) {
			return fmt.Errorf("it has no parameter %s", name)
		}
	}
	for i, p := range u.block.Parameters {
		text, given := u.Args[p.Name]
		if !given && p.Optional {
			continue
		}
		if !given {
			return fmt.Errorf("Args needs a value for %s", p.Name)
		}
		argument, err := parseArgument(p, text)
		if err != nil {
			return fmt.Errorf("%s: %w", p.Name, err)
		}
		if err := p.Check(argument); err != nil {
			return err
		}
		u.config.Args[i] = argument
	}
	return nil
}

func parseArgument(p block.Parameter, text string) ([]float64, error) {
	if p.Kind == block.Text || p.Kind == block.Choice {
		return block.TextArgument(text), nil
	}
	var argument []float64
	for _, word := range strings.Fields(strings.ReplaceAll(text, ",", " ")) {
		z, err := strconv.ParseComplex(word, 128)
		if err != nil {
			return nil, err
		}
		argument = append(argument, real(z))
		if p.Kind == block.ComplexNumber {
			argument = append(argument, imag(z))
		} else if imag(z) != 0 {
			return nil, fmt.Errorf("%s is not a real number", word)
		}
	}
	return argument, nil
}

// randomInput makes a stream for each input. Each ends part of the way through a firing.
func (u *use) randomInput() []block.Window {
	random := rand.New(rand.NewPCG(u.Seed, 1))
	firings := leastFirings
	if len(u.In) > 0 {
		firings = max(firings, leastItems/u.design.Input(0).Rate)
	}
	var streams []block.Window
	for i, item := range u.In {
		rate := u.design.Input(i).Rate
		streams = append(streams, randomItems(random, item, firings*rate+rate/2))
	}
	return streams
}

func randomItems(random *rand.Rand, item block.Item, count int) block.Window {
	w := make(block.Window, count*item.Bytes())
	if item.RequireFloats() != nil {
		for i := range w {
			w[i] = byte(random.Uint32())
		}
		return w
	}
	reals := w.Reals()
	for i := range reals {
		reals[i] = float32(random.NormFloat64())
	}
	return w
}
