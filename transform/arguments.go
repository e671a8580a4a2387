package transform

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/crx-radio/crx/csp"
	"github.com/crx-radio/crx/internal/process"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
)

// traffic is the numbers sent on each channel.
type traffic map[int][]process.Datum

// metaData runs a relay-style network for long enough to pass its values round.
func (b *builder) metaData() traffic {
	for _, u := range b.blocks {
		if u.relay == nil {
			continue
		}
		sent, err := csp.Traffic(b.spec.Network, 2000+200*len(b.tree.Channels))
		if err != nil {
			panic(b.tree.Root.Pos.Errorf("cannot follow the meta-data: %v", err))
		}
		return sent
	}
	return nil
}

func (b *builder) arguments(u *use, meta traffic) (args [][]float64) {
	values := u.process.Args
	if u.relay != nil {
		values = b.relayArguments(u, meta)
	}
	for i, v := range values {
		p := u.block.Parameters[i]
		if err := p.Check(v.Numbers); err != nil && v.Pos.File != nil {
			panic(v.Pos.Errorf("%s: %v", u.process.Name, err).Fix("%s: %s", p.Name, p.Doc))
		}
		args = append(args, v.Numbers)
	}
	return args
}

func (b *builder) relayArguments(u *use, meta traffic) (values []process.Value) {
	for i, f := range u.relay.args {
		p := u.block.Parameters[i]
		x, pos := 1.0, u.process.Pos
		for _, term := range f {
			datum, found := process.Datum{Number: term.number}, true
			if term.name != "" {
				datum, found = b.lookUp(u, term.name, meta)
			}
			switch {
			case !found && p.Optional:
				x, pos = p.Default, source.Pos{} // no place, so no check of its range
			case !found:
				panic(pos.Errorf("%s needs the meta-data %s, which nothing sends", u.process.Name, term.name).
					Fix("send it from the generator, or give --set %s=VALUE", term.name))
			case term.divide:
				x /= datum.Number
			default:
				x *= datum.Number
			}
		}
		// REAL32 rates need not divide exactly.
		if p.Whole && math.Abs(x-math.Round(x)) < 1e-6*x {
			x = math.Round(x)
		}
		values = append(values, process.Value{Numbers: []float64{x}, Pos: pos})
	}
	return values
}

// lookUp takes meta-data from the user, from what reaches the block, from
// anywhere else in the radio, or from the table's defaults.
func (b *builder) lookUp(u *use, name string, meta traffic) (datum process.Datum, found bool) {
	defer func() {
		if _, listed := b.radio.Knobs[name]; found && !listed {
			b.radio.Knobs[name] = units.Number(datum.Number)
		}
	}()
	if text, set := b.spec.options.Set[name]; set {
		if datum.Number, found = units.Parse(text); !found {
			panic(source.Pos{}.Errorf("--set %s: %q is not a number", name, text))
		}
		return datum, true
	}
	for _, channel := range slices.Concat(u.process.Inputs, slices.Sorted(maps.Keys(meta))) {
		if i := slices.IndexFunc(meta[channel], func(d process.Datum) bool { return d.Name == name }); i >= 0 {
			return meta[channel][i], true
		}
	}
	if datum.Number, found = b.spec.mapping.defaults[name]; found {
		b.radio.note("nothing sends the meta-data %s; taking %s", name, units.Number(datum.Number))
	}
	return datum, found
}

// formulas returns the text of a block's arguments. It may be wrong, as where they
// pass through a PROC's parameters, so an exporter checks each against its value.
func (u *use) formulas() (texts []string) {
	if u.relay != nil {
		for _, f := range u.relay.args {
			if texts = append(texts, ""); len(f) == 1 {
				texts[len(texts)-1] = f[0].name
			}
		}
		return texts
	}
	if pos := u.process.Pos; pos.File != nil && u.process.Library {
		call, _, _ := strings.Cut(pos.File.Text[pos.Offset:], "!")
		_, call, _ = strings.Cut(call[:min(len(call), 1000)], "(")
		for text := range strings.SplitSeq(call, ",") {
			texts = append(texts, strings.TrimSpace(text))
		}
	}
	return texts[:min(len(texts), len(u.process.Args))]
}
