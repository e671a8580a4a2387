package grc

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/crx-radio/crx/internal/multiples"
	"github.com/crx-radio/crx/internal/source"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/transform/internal/grnet"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// describe fills in a block and its ends of its streams. It describes the blocks upstream first, as
// their tags give the length of its packets.
func (r *resolver) describe(b *grnet.Block) {
	if _, isBegun := r.tags[b]; isBegun {
		return
	}
	r.tags[b] = nil
	for _, s := range b.In {
		r.describe(s.From)
	}

	u := r.useFor[b]
	fault := u.setItems(b)
	switch {
	case u.row == nil:
		fault = unknownRates(u, "it is not a stock block")
	case u.row["unknown"] != "":
		fault = unknownRates(u, u.row["unknown"])
	case fault == nil:
		fault = r.setRates(u, b)
	}
	if fault != nil {
		b.Unknown = &grnet.Unknown{Err: fault}
		r.tags[b] = &tags{isOpen: true}
		return
	}
	u.setScheduling(b)
	u.setClock(b)
	r.tags[b] = r.tagsFrom(u, b)
}

func unknownRates(u *use, reason string) *source.Error {
	subject := u.id
	if u.id == embeddedBlock {
		subject = u.name
	}
	return u.pos.Errorf("the rates of %s are not known: %s", subject, reason).
		Fix("give them in a file for --mapping, or let GNU Radio find them: crx sweep FILE --engine gnuradio")
}

// setItems gives each stream what the block's end of it carries. An output of unknown items is a fault, unless
// the block is embedded: its text often leaves them open, and they are then taken from the other end.
func (u *use) setItems(b *grnet.Block) (fault *source.Error) {
	for _, s := range b.In {
		t, _ := u.portType(inputs, s.Input)
		s.Takes = t.item()
	}
	for _, s := range b.Out {
		t, outFault := u.portType(outputs, s.Output)
		s.Item = t.item()
		if u.id != embeddedBlock {
			fault = cmp.Or(fault, outFault)
		}
	}
	return fault
}

// setRates gives a block's streams their rates, for the least firing that moves whole items on every port.
func (r *resolver) setRates(u *use, b *grnet.Block) *source.Error {
	b.IsNominal = u.holds("variable", 0)
	b.Steps = map[string]grnet.Steps{"gradual": grnet.Gradual, "turns": grnet.InTurns}[u.row["steps"]]
	for _, s := range b.In {
		s.IsLoose = u.holds("loose", s.Input)
	}
	for _, s := range b.Out {
		s.IsGated = u.holds("gated", s.Output)
		s.HasOpenRatio = u.row["produce"] != "" && u.row["gated"] != ""
	}
	if r.setPacketRates(u, b) {
		return nil
	}

	rates, fault := u.portRates(b)
	if fault != nil {
		return fault
	}
	for i, rate := range rates {
		if rate.Denom().Cmp(big.NewInt(maxDenominator)) > 0 {
			rates[i] = approximate(rate)
			r.noteRounding(b)
		}
	}
	multiple := multiples.CommonDenominator(rates)
	if multiple.Cmp(big.NewRat(1, 1)) > 0 && u.row["steps"] == "" {
		b.Steps = grnet.Gradual
	}
	for i, s := range b.In {
		s.Consume = u.firingItems(rates[i], multiple)
	}
	for i, s := range b.Out {
		s.Produce = u.firingItems(rates[len(b.In)+i], multiple)
		s.Initial, fault = u.wholeCount("delay", s.Output)
		if fault != nil {
			return fault
		}
		b.Delay = s.Initial
	}
	b.Skip, fault = u.wholeCount("skip", 0)
	return fault
}

func (r *resolver) noteRounding(b *grnet.Block) {
	note := "the ratio of " + b.Name + " is rounded to a fraction with terms up to " + units.Grouped(maxDenominator)
	if !slices.Contains(r.network.Notes, note) {
		r.note("%s", note)
	}
}

// portRates returns the rates of a block's inputs, and then of its outputs. A port whose turn is 0 items
// long is left out of step.
func (u *use) portRates(b *grnet.Block) ([]*big.Rat, *source.Error) {
	var rates []*big.Rat
	add := func(column string, port int, isIdle *bool) *source.Error {
		rate, fault := u.count(column, port)
		if fault == nil && rate.Sign() == 0 {
			if b.Steps != grnet.InTurns {
				panic(u.outOfRange(column))
			}
			*isIdle = true
			rate = big.NewRat(1, 1)
		}
		rates = append(rates, rate)
		return fault
	}
	var fault *source.Error
	for _, s := range b.In {
		fault = cmp.Or(fault, add("consume", s.Input, &s.IsLoose))
	}
	for _, s := range b.Out {
		fault = cmp.Or(fault, add("produce", s.Output, &s.IsGated))
	}
	return rates, fault
}

// firingItems returns a rate times the multiple that makes it whole.
func (u *use) firingItems(rate, multiple *big.Rat) int64 {
	items, _ := new(big.Rat).Mul(rate, multiple).Float64()
	if items > maxCount {
		panic(u.pos.Errorf("a firing of %s moves over 2^30 items", u.name).Fix("use a simpler ratio"))
	}
	return int64(items)
}

// setScheduling fills in what GNU Radio's scheduler is told of a block, beside its rates. What cannot be
// worked out is left as a doubt.
func (u *use) setScheduling(b *grnet.Block) {
	count := func(column string, port int) int64 {
		n, fault := u.wholeCount(column, port)
		if fault != nil {
			b.Doubt = cmp.Or(b.Doubt, fault.Message)
		}
		return n
	}
	b.IsDisplay = u.holds("display", 0)
	b.IsHierarchical = u.holds("hierarchical", 0)
	b.IgnoresSettings = u.holds("unlimited", 0)
	b.History = count("history", 0)
	for _, s := range b.In {
		s.Needs = count("needs", s.Input)
	}
	if name, isText := u.value("aligned", 0).(pyexpr.Text); isText {
		b.AlignedBytes = int64(portType{name: string(name), length: 1}.item().Bytes())
	}

	b.Multiple = count("multiple", 0)
	if b.Multiple == 0 && len(b.Out) > 0 && b.Steps == grnet.Whole && !u.readsPackets() {
		b.Multiple = b.Out[0].Produce
	}
	b.Multiple = max(b.Multiple, 1)

	if len(b.In) > 0 && len(b.Out) > 0 {
		b.Declared = float64(b.Out[0].Produce) / float64(b.In[0].Consume)
	}
	if declared := u.positive("declared"); declared > 0 {
		b.Declared = declared
	}
}

// positive works out a column that is a number above 0, and gives 0 if it is not.
func (u *use) positive(column string) float64 {
	n, _ := u.value(column, 0).(pyexpr.Number)
	return max(n.Float64(), 0)
}

func (u *use) setClock(b *grnet.Block) {
	b.Expects = u.positive("expects")
	b.IsHardware = u.holds("hardware", 0)
	b.Clock = u.positive("clock")
	b.KeepsTime = b.Clock > 0
	if _, fault := u.number("clock", 0); fault != nil {
		b.KeepsTime = true
		b.Doubt = fault.Message
	}
}
