package grc

import (
	"fmt"
	"math/big"
	"regexp"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/transform/internal/grnet"
	"github.com/crx-radio/crx/transform/internal/pyexpr"
)

// tags says which length tags a stream carries.
type tags struct {
	byKey map[string]lengthTag
	// isOpen says that it may carry others too.
	isOpen bool
}

// A lengthTag gives a packet's length, on its first item. A block that changes the rate moves the tags
// apart or together, but leaves the length that they give.
type lengthTag struct {
	length  int64
	spacing *big.Rat
	// grain is the coarsest item that the tags have passed through, in items of this stream. Their places
	// have been rounded to it.
	grain *big.Rat
	// isLate says that the first item of the stream has no tag.
	isLate bool
}

func newLengthTag(length int64) lengthTag {
	return lengthTag{length: length, spacing: big.NewRat(length, 1), grain: big.NewRat(1, 1)}
}

func (t lengthTag) equals(other lengthTag) bool {
	isAlike := t.spacing.Cmp(other.spacing) == 0 && t.grain.Cmp(other.grain) == 0
	return isAlike && t.length == other.length && t.isLate == other.isLate
}

// flaw says why some packet would not start on a tag, with the remedy. It is empty if each does.
func (t lengthTag) flaw() (cause, remedy string) {
	switch {
	case t.isLate:
		return "a block before it has moved the first one from the start of the stream",
			"add the tags after the delay, or after the items are skipped"
	case !divides(t.spacing, t.length):
		return fmt.Sprintf("they give a length of %d, but come every %s items", t.length, t.spacing.RatString()),
			"put a Tagged Stream Multiply Length Tag after the block that changes the rate"
	case !divides(t.grain, t.length):
		return fmt.Sprintf("a lower rate before it has rounded their places to multiples of %s", t.grain.RatString()),
			"make the packet's length such a multiple"
	}
	return "", ""
}

func divides(part *big.Rat, whole int64) bool {
	return new(big.Rat).Quo(big.NewRat(whole, 1), part).IsInt()
}

// tagsOn returns those of a stream. Within a loop they are not known.
func (r *resolver) tagsOn(s *grnet.Stream) *tags {
	if r.tags[s.From] == nil {
		return &tags{isOpen: true}
	}
	return r.tags[s.From]
}

var plainKey = regexp.MustCompile(`^\w*$`)

// tagKey returns the key of the length tags that a block reads or writes. It is empty if there is none.
func (u *use) tagKey() (key string, isKnown bool) {
	written := u.written(u.row["tag"])
	if written == "None" {
		return "", true
	}
	if key, isText := u.names.eval(written).(pyexpr.Text); isText {
		return string(key), true
	}
	isOpaque := u.names.flowgraph.hasVariable(written) && isUnknown(u.names.eval(written))
	return written, plainKey.MatchString(written) && !isOpaque
}

// readsPackets reports whether a block works on one packet at a time.
func (u *use) readsPackets() bool {
	if u.row["tag"] == "" || u.row["marks"] != "" || u.row["scales"] != "" {
		return false
	}
	key, _ := u.tagKey()
	return key != "" || !u.hasPlainRates()
}

func (u *use) hasPlainRates() bool { return u.row["consume"] != "" || u.row["produce"] != "" }

// setPacketRates gives a block that reads packets a firing of one packet. It reports false if the
// block's plain rates apply instead.
func (r *resolver) setPacketRates(u *use, b *grnet.Block) bool {
	if !u.readsPackets() {
		return false
	}
	if len(b.In) == 0 {
		r.setPDURates(u, b)
		return true
	}
	isStreaming := u.holds("streaming", 0)
	for _, s := range b.In {
		s.IsPacket = !isStreaming
	}
	u.packets = r.packetLengths(u, b)
	given, fault := u.wholeCount("packet", 0)
	if u.packets == nil && u.hasPlainRates() && !u.holds("hierarchical", 0) { // whose plain rates are of whole frames
		return false
	}

	if !isStreaming {
		b.Steps = grnet.Whole
	}
	for i, s := range b.In {
		s.HasPacketLength = u.packets != nil
		s.IsLoose = u.packets == nil && len(b.In) > 1
		if s.HasPacketLength {
			s.Consume = u.packets[i]
		}
	}
	for _, s := range b.Out {
		s.IsGated = s.IsGated || u.packets == nil || fault != nil || given == 0
		if !s.IsGated {
			s.Produce = given
		}
	}
	return true
}

// packetLengths returns that of each input, or nil if any is not known. It reports tags that the block would
// look for in vain.
func (r *resolver) packetLengths(u *use, b *grnet.Block) []int64 {
	key, isKnown := u.tagKey()
	if !isKnown || key == "" {
		return nil
	}
	var lengths []int64
	for _, s := range b.In {
		carried := r.tagsOn(s)
		tag, isCarried := carried.byKey[key]
		if !isCarried && carried.isOpen {
			return nil
		}
		cause, remedy := "nothing before it adds one", "put a Stream to Tagged Stream with that key before it"
		if isCarried {
			cause, remedy = tag.flaw()
		}
		if cause == "" {
			lengths = append(lengths, tag.length)
			continue
		}
		const format = "it stalls: %s needs a length tag %q on the first item of each packet, and %s"
		r.report(b.Finding(diagnosis.Fault, diagnosis.Stall, fmt.Sprintf(format, b.Name, key, cause), remedy))
		return nil
	}
	return lengths
}

// tagsFrom returns those on the outputs of a block that has been described.
func (r *resolver) tagsFrom(u *use, b *grnet.Block) *tags {
	open := &tags{byKey: map[string]lengthTag{}, isOpen: true}
	if len(b.Out) == 0 {
		return open
	}
	key, isKnown := u.tagKey()
	out := b.Out[0]
	isSource := len(b.In) == 0
	if u.packets != nil && (isSource || !out.IsGated) {
		open.byKey[key] = newLengthTag(out.Produce)
		return open
	}
	if isSource {
		return &tags{isOpen: u.row["tags"] != "none"}
	}
	movesTags := u.row["tags"] == "any" || !u.isStock || b.IsHierarchical || b.IsNominal || out.IsGated
	if movesTags || u.readsPackets() || !isKnown {
		return open
	}

	passed := r.passedTags(b)
	if u.row["marks"] != "" {
		length, fault := u.wholeCount("marks", 0)
		if fault != nil || length == 0 || !r.mark(b, passed, key, newLengthTag(length)) {
			return open
		}
	}
	if tag, isCarried := passed.byKey[key]; isCarried && u.row["scales"] != "" {
		tag.length = int64(float64(tag.length) * u.positive("scales"))
		if tag.length < 1 || tag.length > maxCount {
			return open
		}
		passed.byKey[key] = tag
	}
	return passed
}

// mark adds a block's own tags to those that it passes on, and reports whether the packets are then known. Where two
// tags of one key lie on an item, a reader takes the one from upstream.
func (r *resolver) mark(b *grnet.Block, passed *tags, key string, own lengthTag) bool {
	earlier, isCarried := passed.byKey[key]
	if !isCarried || earlier.equals(own) {
		passed.byKey[key] = own
		return true
	}
	r.report(b.Finding(diagnosis.Note, diagnosis.Setting,
		fmt.Sprintf("%s adds length tags %q to a stream that has them already, and the earlier ones win", b.Name, key),
		"give it another key, or put a Tag Gate before it"))
	cause, _ := earlier.flaw()
	return cause == ""
}

// passedTags returns the tags of a block's inputs, as they lie on its outputs.
func (r *resolver) passedTags(b *grnet.Block) *tags {
	passed := &tags{byKey: map[string]lengthTag{}}
	for _, s := range b.In {
		carried := r.tagsOn(s)
		passed.isOpen = passed.isOpen || carried.isOpen
		for key, tag := range carried.byKey {
			tag.isLate = tag.isLate || b.Delay > 0 || !divides(tag.spacing, b.Skip)
			ratio := big.NewRat(b.Out[0].Produce, s.Consume)
			tag.spacing = new(big.Rat).Mul(tag.spacing, ratio)
			tag.grain = new(big.Rat).Mul(tag.grain, ratio)
			if tag.grain.Cmp(big.NewRat(1, 1)) < 0 {
				tag.grain = big.NewRat(1, 1)
			}
			other, isRepeat := passed.byKey[key]
			if isRepeat && !other.equals(tag) {
				return &tags{byKey: map[string]lengthTag{}, isOpen: true}
			}
			passed.byKey[key] = tag
		}
	}
	return passed
}
