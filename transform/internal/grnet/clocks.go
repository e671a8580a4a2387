package grnet

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/units"
)

const (
	// crystalError is how far two clocks of one nominal rate may be apart.
	crystalError = 1e-4
	// trackingRange is the factor by which a tracking loop's first guess may be off, and the loop still lock.
	trackingRange = 1.25
	// noticeable is the error in a block's idea of its rate that is worth a note.
	noticeable = 0.01
)

// A timing is a consistent part, with the blocks that keep its time.
type timing struct {
	*part
	clocks []*Block
	// pace is the slowest of them, which holds back the others. It is nil if no clock's rate is known.
	pace *Block
}

func newTiming(p *part) timing {
	t := timing{part: p}
	for _, s := range p.streams {
		for _, b := range []*Block{s.From, s.To} {
			if b.KeepsTime && b.firstStream() == s {
				t.clocks = append(t.clocks, b)
			}
		}
	}
	for _, b := range t.clocks {
		if b.Clock > 0 && (t.pace == nil || t.isSlower(b, t.pace)) {
			t.pace = b
		}
	}
	return t
}

// isSlower reports whether a clock holds back another. Of two that agree, a source sets the pace.
func (t timing) isSlower(a, b *Block) bool {
	ratio := a.Clock / t.rateBy(b, a.firstStream())
	if math.Abs(ratio-1) <= crystalError {
		return len(a.In) == 0 && len(b.In) > 0
	}
	return ratio < 1
}

// rateBy returns the items a second of a stream, if a clock sets the pace.
func (t timing) rateBy(clock *Block, s *Stream) float64 {
	return clock.Clock * t.traffic(s) / t.traffic(clock.firstStream())
}

// checkClocks holds each clock against the one that sets the pace.
func (d *checker) checkClocks(t timing) {
	for _, b := range t.clocks {
		switch {
		case len(t.clocks) == 1 || b == t.pace:
		case b.Clock == 0:
			d.add(b.Finding(diagnosis.Undecided, diagnosis.Clocks,
				fmt.Sprintf("%s keeps time beside another block, and its rate is not known: %s", b.Name, b.Doubt),
				"give the variable a number with --set NAME=VALUE"))
		default:
			d.compareClocks(t, b)
		}
	}
}

func (d *checker) compareClocks(t timing, faster *Block) {
	slower := t.pace
	delivered := t.rateBy(slower, faster.firstStream())
	tolerance := crystalError
	if d.isTracked(slower, faster) {
		tolerance = noticeable
	}
	agree := faster.Clock/delivered-1 <= tolerance
	note := func(message, remedy string) {
		d.add(faster.Finding(diagnosis.Note, diagnosis.Clocks, message, remedy))
	}
	switch {
	case faster.IsHardware && !agree:
		d.add(t.mismatch(slower, faster))
	case faster.IsHardware && slower.IsHardware:
		note(fmt.Sprintf("%s and %s keep separate time, and will drift apart until one overruns or underruns",
			slower.Name, faster.Name), "give both one reference clock, or allow for a dropout now and then")
	case faster.IsHardware || slower.IsHardware:
		throttle, device := slower, faster
		if slower.IsHardware {
			throttle, device = faster, slower
		}
		message := fmt.Sprintf("the throttle %s and %s both keep time", throttle.Name, device.Name)
		if agree {
			message += fmt.Sprintf(", so %s will %s", device.Name, failureOf(device))
		}
		note(message, "remove "+throttle.Name)
	case !agree:
		note(fmt.Sprintf("%s is set to %s, but %s holds it to %s",
			faster.Name, perSecond(faster.Clock), slower.Name, perSecond(delivered)), "one throttle is enough")
	}
}

// isTracked reports whether a tracking loop lies between two blocks.
func (d *checker) isTracked(a, b *Block) bool {
	if d.exactParts == nil {
		d.exactParts = map[*Stream]*part{}
		for _, p := range atNominal.parts(d.Streams) {
			for _, s := range p.streams {
				d.exactParts[s] = p
			}
		}
	}
	return d.exactParts[a.firstStream()] != d.exactParts[b.firstStream()]
}

// mismatch explains a device that a slower clock holds back. It is told from the side of a sink, if
// either is one.
func (t timing) mismatch(slower, faster *Block) diagnosis.Finding {
	subject, other := faster, slower
	if len(faster.In) == 0 && slower.IsHardware && len(slower.In) > 0 {
		subject, other = slower, faster
	}
	implied := t.rateBy(other, subject.firstStream())
	message := fmt.Sprintf("inconsistent: %s delivers %s to %s, which takes %s",
		other.Name, perSecond(implied), subject.Name, perSecond(subject.Clock))
	if len(subject.In) == 0 {
		message = fmt.Sprintf("inconsistent: %s gives %s, and %s lets through %s",
			subject.Name, perSecond(subject.Clock), other.Name, perSecond(implied))
	}
	message += fmt.Sprintf(", so %s will %s", faster.Name, failureOf(faster))

	remedy := "remove the throttle " + other.Name
	if other.IsHardware {
		remedy = fmt.Sprintf("set the sample rate of %s to %s, or resample between the two",
			subject.Name, strconv.FormatFloat(implied, 'f', -1, 32))
	}
	return subject.Finding(diagnosis.Fault, diagnosis.Clocks, message, remedy)
}

func failureOf(device *Block) string {
	if len(device.In) == 0 {
		return "overrun"
	}
	return "underrun"
}

// checkExpectedRates notes the blocks that were designed for another rate than a device gives them. Under a
// throttle that does no harm, as no frequency is then real.
func (d *checker) checkExpectedRates(t timing) {
	if t.pace == nil || !t.pace.IsHardware || d.report.Has(diagnosis.Fault, diagnosis.Clocks) {
		return
	}
	for _, s := range t.streams {
		for _, b := range []*Block{s.From, s.To} {
			rate := t.rateBy(t.pace, s)
			if b.Expects > 0 && b.firstStream() == s && math.Abs(b.Expects/rate-1) > noticeable {
				message := fmt.Sprintf("%s is set for %s, and %s runs it at %s",
					b.Name, perSecond(b.Expects), t.pace.Name, perSecond(rate))
				d.add(b.Finding(diagnosis.Note, diagnosis.Clocks, message,
					"its frequencies are off in that ratio; correct its sample rate"))
			}
		}
	}
}

// checkLooseInputs notes a selector whose inputs come at different rates.
func (d *checker) checkLooseInputs(p *part) {
	for _, s := range p.streams {
		if !s.IsLoose || s.IsPacket || s.To.IsDisplay || s.To.Steps == InTurns {
			continue
		}
		i := slices.IndexFunc(s.To.In, func(other *Stream) bool { return !other.IsLoose })
		if i < 0 || !slices.Contains(p.streams, s.To.In[i]) {
			continue
		}
		followed := s.To.In[i]
		if ratio := p.traffic(followed) / p.traffic(s); math.Abs(ratio-1) > crystalError {
			message := fmt.Sprintf("inputs %d and %d of %s arrive at rates %s",
				followed.Input, s.Input, s.To.Name, proportion(ratio))
			d.add(s.To.Finding(diagnosis.Note, diagnosis.Rates, message,
				"what follows it changes its rate when it switches"))
		}
	}
}

// proportion writes a ratio as in 4:1 or 1:2.5.
func proportion(ratio float64) string {
	if ratio < 1 {
		return fmt.Sprintf("1:%.6g", 1/ratio)
	}
	return fmt.Sprintf("%.6g:1", ratio)
}

func perSecond(rate float64) string {
	const largestGrouped = 1e15
	number := fmt.Sprintf("%.6g", rate)
	if rate >= 1000 && rate < largestGrouped {
		number = units.Grouped(int64(math.Round(rate)))
	}
	return number + " items a second"
}
