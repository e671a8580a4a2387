package chart

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/crx-radio/crx/internal/units"
)

// An Axis measures in a Unit such as "s" or "B", under a prefix that suits the data.
type Axis struct {
	Label, Unit string
	Log         bool
	// Zero starts a linear axis at 0.
	Zero bool
	// Whole puts ticks only at whole numbers.
	Whole bool
	// Ticks, if set, replace the usual ones.
	Ticks []Tick
}

// A Tick labels a value.
type Tick struct {
	Value float64
	Label string
}

func (a Axis) shows(x float64) bool { return math.Abs(x) < 1e100 && (!a.Log || x > 1e-100) }

func (a Axis) apply(to *plot.Axis, values []float64) {
	to.Label.TextStyle.Font, to.Tick.Label.Font = style(9.5, 0).Font, style(8.5, 0).Font
	to.Padding, to.Tick.Length, to.Label.Padding = 0, 4, 4
	if len(values) == 0 {
		values = []float64{1, 10}
	}
	low, high := slices.Min(values), slices.Max(values)
	factor, unit := a.prefix(low, high)
	if to.Label.Text = a.Label; unit != "" {
		to.Label.Text += " (" + unit + ")"
	}
	var ticks []plot.Tick
	if a.Log {
		pad := max(math.Pow(high/low, 0.05), 1.15)
		if high/low < 4 && a.Ticks == nil {
			pad = 2
		}
		to.Scale, to.Min, to.Max = plot.LogScale{}, low/pad, high*pad
		ticks = logTicks(to.Min/factor, to.Max/factor)
	} else {
		if a.Zero {
			low = min(low, 0)
		}
		pad := (high - low) * 0.05
		if pad <= math.Abs(high)*1e-9 {
			pad = max(math.Abs(high)*0.1, 1e-9)
		}
		if to.Min, to.Max = low-pad, high+pad; a.Zero && low == 0 {
			to.Min = 0
		}
		ticks = slices.DeleteFunc(linearTicks(to.Min/factor, to.Max/factor), func(t plot.Tick) bool { return a.Whole && t.Value != math.Round(t.Value) })
	}
	for i := range ticks {
		ticks[i].Value *= factor
	}
	if a.Ticks != nil {
		ticks = nil
		for i := 0; i < len(a.Ticks); i += (len(a.Ticks) + 11) / 12 {
			ticks = append(ticks, plot.Tick(a.Ticks[i]))
		}
	}
	to.Tick.Marker = plot.ConstantTicks(ticks)
}

// prefix picks the multiple of the unit in which the values read best.
func (a Axis) prefix(low, high float64) (factor float64, unit string) {
	typical := max(math.Abs(low), math.Abs(high))
	if a.Log {
		typical = math.Sqrt(low*high) * 3
	}
	switch {
	case a.Unit == "" || typical == 0:
		return 1, a.Unit
	case a.Unit == "B":
		power := min(max(int(math.Log2(typical)/10), 0), 3)
		return math.Pow(1024, float64(power)), []string{"B", "KiB", "MiB", "GiB"}[power]
	}
	power := min(max(int(math.Floor(math.Log10(typical)/3)), -3), 3)
	if a.Unit == "s" {
		power = min(power, 0)
	}
	return math.Pow(1000, float64(power)), []string{"n", "µ", "m", "", "k", "M", "G"}[power+3] + a.Unit
}

func label(x float64) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 10, 64), 64)
	if size := math.Abs(x); size != 0 && (size < 1e-4 || size >= 1e7) {
		return fmt.Sprintf("%.3g", x)
	}
	return units.Number(x + 0)
}

// logTicks labels each decade, and 2 and 5 too over a short range.
func logTicks(low, high float64) (ticks []plot.Tick) {
	decades := math.Log10(high / low)
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power++ {
		for digit := 1.0; digit < 10; digit++ {
			t := plot.Tick{Value: digit * math.Pow(10, power)}
			if digit == 1 || decades < 2.6 && (digit == 2 || digit == 5) {
				t.Label = label(t.Value)
			}
			if t.Value >= low && t.Value <= high && (decades < 9 || digit == 1) {
				ticks = append(ticks, t)
			}
		}
	}
	return ticks
}

func linearTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/8)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 8 {
			step *= factor
		}
	}
	for i := math.Ceil(low / step); i*step <= high && len(ticks) < 20; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: label(i * step)})
	}
	return ticks
}
