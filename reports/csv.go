package reports

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/crx-radio/crx/internal/units"
)

// csv has a row for each measurement.
func (r *Report) csv() []byte {
	knobs := slices.DeleteFunc(varied(r.points), func(knob string) bool { return knob == "cores" })
	head := append([]string{"scale", "baseline", "cores", "repeat"}, knobs...)
	for _, meter := range r.meters {
		head = append(head, meter.Key)
	}
	rows := [][]string{append(head, "error")}
	for _, m := range r.set.Measurements {
		row := []string{strconv.Itoa(m.Knobs.Scale), strconv.FormatBool(m.Knobs.Scale == 0), strconv.Itoa(m.Knobs.Cores), strconv.Itoa(m.Repeat)}
		for _, knob := range knobs {
			row = append(row, setting(m.Knobs, knob))
		}
		for _, meter := range r.meters {
			if row = append(row, ""); m.Meters == nil {
				continue
			}
			if x, ok := meter.Read(m.Meters); ok {
				row[len(row)-1] = units.Number(x)
			}
		}
		rows = append(rows, append(row, m.Error))
	}
	for _, row := range rows {
		for i, cell := range row {
			row[i] = inert(cell)
		}
	}
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(rows) // a buffer takes everything
	return out.Bytes()
}

// inert keeps a spreadsheet from taking text for a formula.
func inert(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err != nil && cell != "" && strings.ContainsAny(cell[:1], "=+-@\t\r") {
		return "'" + cell
	}
	return cell
}
