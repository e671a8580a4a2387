package main

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/internal/table"
	"github.com/crx-radio/crx/internal/units"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// A reading is what run prints.
type reading struct {
	Spec        string           `json:"spec"`
	Knobs       results.Settings `json:"knobs"`
	Buffers     map[string]int   `json:"buffers,omitempty"`
	Parts       map[string]int   `json:"parts,omitempty"`
	Meters      results.Meters   `json:"meters"`
	Paced       bool             `json:"paced"`
	Simulated   []string         `json:"simulated"`
	FrontEnds   []runner.Setting `json:"front_ends,omitempty"`
	Interrupted bool             `json:"interrupted,omitempty"`
	Warnings    []string         `json:"warnings,omitempty"`
}

func newReading(r *transform.Radio, k runner.Knobs, m *runner.Meters) reading {
	out := reading{Spec: r.Spec.Name, Knobs: results.Settings{Knobs: k, Spec: r.Knobs}, Buffers: k.Buffers, Parts: k.Parts, Meters: *m}
	if r.Flow.Foreign != nil {
		out.Knobs.BackEnd, out.Knobs.Cores = runner.GNURadio, runtime.NumCPU()
	}
	return out
}

// allocated lists the buffers that GNU Radio gave, if it was the engine.
func allocated(m *results.Meters) string {
	if m.Allocated == nil {
		return ""
	}
	t := table.Table{Head: []string{"arc", "items"}, Left: 1}
	for _, arc := range m.Allocated {
		t.Add(arc.Key, string(arc.Value))
	}
	return "GNU Radio allocated these buffers:\n" + t.Format("  ")
}

// sizing says how the buffers and cores are set.
func sizing(scale, cores int, buffers map[string]int) string {
	text := fmt.Sprint("scale ", scale)
	if len(buffers) > 0 {
		text += " with " + units.Count(int64(len(buffers)), "arc") + " sized apart"
	}
	if cores > 1 {
		text += fmt.Sprintf(" on %d cores", cores)
	}
	return text
}

func seconds(x float64) string { return units.SI(x, "s") }

func quantiles(l results.Latency) string {
	return fmt.Sprintf("p50 %s, p99 %s, max %s", seconds(l.P50), seconds(l.P99), seconds(l.Max))
}

// addRealTime lists the meters of how well the radio keeps up.
func addRealTime(t *table.Table, m *results.Meters) {
	if m.CPUUse != nil {
		t.Add("CPU use", fmt.Sprintf("%.3g%% of a core", 100**m.CPUUse))
	}
	var busiest []string
	for _, row := range m.ShareTable().Rows[:min(len(m.BlockShare), 3)] {
		busiest = append(busiest, strings.Join(row, " "))
	}
	if busiest != nil {
		t.Add("busiest blocks", strings.Join(busiest, ", "))
	}
	if m.Processing != nil {
		t.Add("time for a batch", quantiles(m.Processing.Latency))
	}
	if m.MissProbability != nil {
		t.Add("missed deadlines", fmt.Sprintf("%.3g%% of batches", 100**m.MissProbability))
	}
	if m.Underruns != nil {
		t.Add("converters", units.Count(*m.Underruns, "underrun")+", "+units.Count(*m.Overruns, "overrun"))
	}
}

func (r reading) addFrontEnds(t *table.Table) {
	for _, f := range r.FrontEnds {
		text := fmt.Sprintf("%s at %s S/s", f.Name, units.Number(f.Rate))
		if f.Frequency > 0 {
			text += ", " + units.Number(f.Frequency) + " Hz"
		}
		if f.Gain != nil {
			text += fmt.Sprintf(", gain %g dB", *f.Gain)
		}
		if f.Antenna != "" {
			text += ", antenna " + f.Antenna
		}
		t.Add("front end", text)
	}
	if m := r.Meters; m.LostSamples != nil {
		text := units.Grouped(*m.LostSamples)
		if m.LossEstimated {
			text = "about " + text
		}
		for _, gap := range m.Gaps[:min(len(m.Gaps), 3)] {
			text += fmt.Sprintf("; %s at sample %s", units.Grouped(gap.Count), units.Grouped(gap.At))
		}
		t.Add("lost samples", text)
	}
}

func (r reading) text() string {
	m, t := r.Meters, table.Table{Left: 2}
	t.Add("memory", units.Bytes(float64(m.MemoryBytes)))
	if l := m.Latency; l != nil {
		t.Add("latency", quantiles(*l))
	}
	t.Add("compute latency", seconds(m.ComputeLatency))
	speed := units.SI(m.SamplesPerSecond, "S/s")
	if m.RealtimeFactor != nil {
		speed += fmt.Sprintf(", %s times real time", results.RealtimeFactor.Format(*m.RealtimeFactor))
	}
	pacing := "unpaced"
	if r.Paced {
		pacing, speed = "paced", speed+" (--unpaced measures the limit)"
	}
	t.Add("throughput", speed)
	if t.Add("reconfiguration", seconds(m.Reconfiguration)); m.DeviceSetup != nil {
		t.Add("  of it, the device", seconds(*m.DeviceSetup))
	}
	addRealTime(&t, &m)
	r.addFrontEnds(&t)
	var packets []string
	for i, n := range []*int64{m.PacketsSent, m.PacketsGood, m.PacketsLost} {
		if n != nil {
			packets = append(packets, units.Grouped(*n)+[]string{" sent", " good", " lost"}[i])
		}
	}
	if packets != nil {
		t.Add("packets", strings.Join(packets, ", "))
	}
	if m.BitErrors != nil {
		t.Add("bit errors", units.Grouped(*m.BitErrors)+" in "+units.Count(*m.BitsCompared, "bit"))
	}
	if r.Simulated != nil {
		t.Add("simulated", strings.Join(r.Simulated, " and "))
	}
	if r.Interrupted {
		pacing += ", interrupted"
	}
	return fmt.Sprintf("%s at %s, %s: %s in %s\n%s", r.Spec, sizing(r.Knobs.Scale, r.Knobs.Cores, r.Buffers), pacing,
		units.Count(m.Samples, "sample"), seconds(m.Seconds), t.Format("  ")) + allocated(&m)
}
