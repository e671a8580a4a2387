package grnet

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/units"
)

// longQueue is the seconds in one buffer that are worth a note. A listener hears a delay of this long.
const longQueue = 0.25

// listQueues gives the time that each buffer can hold, and notes those that hold the most.
func (d *checker) listQueues(timings []timing) {
	rates := map[*Stream]float64{}
	var intoClocks []*Stream
	for _, t := range timings {
		if t.pace == nil {
			continue
		}
		intoClocks = append(intoClocks, t.pace.In...)
		for _, s := range t.streams {
			rates[s] = t.rateBy(t.pace, s)
		}
	}
	// A source that keeps no time runs ahead until every buffer before the clock is full.
	isUnsteady := func(s *Stream) bool { return s.IsGated || s.From.Unknown != nil }
	beforeClock := reach(intoClocks, func(s *Stream) []*Stream {
		if isUnsteady(s) {
			return nil
		}
		return s.From.In
	})
	unsteady := slices.DeleteFunc(slices.Clone(d.Streams), func(s *Stream) bool { return !isUnsteady(s) })
	mayRunDry := reach(unsteady, func(s *Stream) []*Stream { return s.To.Out })
	dependsOn := d.unknownOrigins()

	placeOf := map[output]int{}
	for _, s := range d.Streams {
		place, isListed := placeOf[s.output()]
		if !isListed {
			place = len(d.report.Queues)
			placeOf[s.output()] = place
			d.report.Queues = append(d.report.Queues, d.queueOf(s, rates[s]))
		}
		q := &d.report.Queues[place]
		q.StaysFull = q.StaysFull || beforeClock[s] && !mayRunDry[s]
		q.DependsOn = dependsOn[s]
	}
	slices.SortStableFunc(d.report.Queues, func(a, b diagnosis.Queue) int { return cmp.Compare(seconds(b), seconds(a)) })
	if !d.report.Has(diagnosis.Fault) && !d.report.Has(diagnosis.Undecided, diagnosis.Clocks) { // which come first
		d.noteLongQueues()
	}
}

func (d *checker) queueOf(s *Stream, rate float64) diagnosis.Queue {
	size := d.sizes[s.output()]
	q := diagnosis.Queue{
		Output:          s.output().String(),
		Items:           size,
		Bytes:           size * int64(s.item().Bytes()),
		IgnoresSettings: s.From.IgnoresSettings,
	}
	if rate > 0 {
		q.Rate = &rate
		q.Seconds = new(float64(max(size-1, 0)) / rate)
	}
	return q
}

func seconds(q diagnosis.Queue) float64 {
	if q.Seconds == nil {
		return 0
	}
	return *q.Seconds
}

// unknownOrigins gives each stream that comes from a block of unknown rate that block's name.
func (d *checker) unknownOrigins() map[*Stream]string {
	origins := map[*Stream]string{}
	onward := func(s *Stream) []*Stream {
		if s.To.Unknown != nil || origins[s] != "" {
			return nil
		}
		return s.To.Out
	}
	for _, b := range d.Blocks {
		if b.Unknown == nil {
			continue
		}
		for s := range reach(b.Out, onward) {
			origins[s] = cmp.Or(origins[s], b.Name)
		}
	}
	return origins
}

func (d *checker) noteLongQueues() {
	const mostNamed = 4
	var long, ignoring []string
	var worst string
	for _, q := range d.report.Queues {
		if !q.StaysFull || seconds(q) < longQueue || len(long) == mostNamed {
			continue
		}
		name := q.Output[:strings.LastIndex(q.Output, ":")]
		worst = cmp.Or(worst, name)
		long = append(long, fmt.Sprintf("%s in %s", units.SI(*q.Seconds, "s"), q.Output))
		if q.IgnoresSettings {
			ignoring = append(ignoring, name)
		}
	}
	if long == nil {
		return
	}
	remedy := "`crx tune FILE --engine gnuradio --max-latency TIME --write NEW.grc` sets smaller buffers"
	if ignoring != nil {
		remedy = fmt.Sprintf("Maxoutbuf does nothing for %s in GNU Radio 3.10; %s", strings.Join(ignoring, " or "), remedy)
	}
	b := d.Blocks[slices.IndexFunc(d.Blocks, func(b *Block) bool { return b.Name == worst })]
	d.add(b.Finding(diagnosis.Note, diagnosis.Latency,
		"buffers before the clock stay full, and queue "+strings.Join(long, ", "), remedy))
}
