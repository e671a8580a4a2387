package tradeoff

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
)

// shownSizes keeps a row of a large graph to a few lines of a terminal.
const shownSizes = 48

// Text shows every arc's size at the first point, and at each later one those that change.
func (f Front) Text() string {
	t := table.Table{Head: []string{"tokens", "period", "throughput", "sizes"}, Remark: true}
	var previous results.Object
	for _, point := range f.Points {
		period := point.exactPeriod().RatString()
		if f.Predicted {
			period = units.SI(point.period(), "s")
		}
		throughput := fmt.Sprintf("%.6g", point.throughput())
		t.Add(units.Grouped(point.Tokens), period, throughput, changedSizes(previous, point.Sizes))
		previous = point.Sizes
	}
	text := t.Format("")
	text += "Throughput is iterations in a unit of time. After the first row, only sizes that change are shown.\n"
	if f.Predicted {
		text += predictionNote + "\n"
	}
	return text
}

// changedSizes lists the sizes that differ from the previous point's, or with none, all.
func changedSizes(previous, sizes results.Object) string {
	var changed []string
	for i, size := range sizes {
		if previous == nil || !bytes.Equal(size.Value, previous[i].Value) {
			changed = append(changed, fmt.Sprintf("%s=%s", size.Key, size.Value))
		}
	}
	if more := len(changed) - shownSizes; more > 0 {
		changed = append(changed[:shownSizes], fmt.Sprintf("and %d more in --json", more))
	}
	return strings.Join(changed, " ")
}
