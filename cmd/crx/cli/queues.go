package cli

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
)

// queuesText names the streams that hold most of a latency which is too long, where the engine measures that.
func (t tuning) queuesText() string {
	const (
		mostListed = 5
		leastShare = 0.02
	)
	type queue struct {
		arc     string
		seconds float64
	}
	var queues []queue
	for _, member := range t.Meters.Queued {
		seconds, _ := strconv.ParseFloat(string(member.Value), 64) // the engine wrote it as a number
		if seconds > leastShare*t.Meters.Latency.P50 {
			queues = append(queues, queue{arc: member.Key, seconds: seconds})
		}
	}
	if queues == nil {
		return ""
	}
	slices.SortStableFunc(queues, func(a, b queue) int { return cmp.Compare(b.seconds, a.seconds) })

	listed := table.Table{Head: []string{"arc", "queued", ""}, Left: 1, Remark: true}
	isFloor := true
	for _, q := range queues[:min(len(queues), mostListed)] {
		remark := ""
		if t.isOnePage(q.arc) {
			remark = "one page, the least that GNU Radio gives"
		}
		isFloor = isFloor && remark != ""
		listed.Add(q.arc, units.SI(q.seconds, "s"), remark)
	}
	text := "The latency is queued in these streams:\n" + listed.Format("  ")
	if isFloor {
		text += fmt.Sprintf("So %s is the floor. Below it, these streams need larger items or a higher rate, "+
			"or a source that keeps time.\n", units.SI(t.Meters.Latency.P99, "s"))
	}
	return text
}

// isOnePage reports whether the engine gave an arc no more than a page of memory.
func (t tuning) isOnePage(arc string) bool {
	allocated := slices.IndexFunc(t.Meters.Allocated, func(m results.Member) bool { return m.Key == arc })
	if allocated < 0 {
		return false
	}
	items, err := strconv.Atoi(string(t.Meters.Allocated[allocated].Value))
	return err == nil && items*t.itemBytes[arc] <= os.Getpagesize()
}
