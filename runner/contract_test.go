package runner_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner"
	"github.com/crx-radio/crx/transform"
)

// These tests hold the runner to its side of the block contract, with blocks that use only that.

func fromLines(t *testing.T, item string, lines ...string) *transform.Radio {
	t.Helper()
	text := fmt.Sprintf("#INCLUDE \"crx.module\"\nVAL INT x IS 1:\nVAL INT y IS 1:\n"+
		"PROC radio ()\n  CHAN %s a, b, c, d, e:\n  PAR\n    %s\n:\n", item, strings.Join(lines, "\n    "))
	spec, err := transform.Read("test.occ", []byte(text), transform.Options{})
	if err != nil {
		t.Fatal(err)
	}
	radio, err := spec.Checked(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return radio
}

func planOf(t *testing.T, r *transform.Radio, k runner.Knobs) *runner.Plan {
	t.Helper()
	plan, err := runner.NewPlan(r, k)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func start(t *testing.T, p *runner.Plan, o runner.Options) *runner.Live {
	t.Helper()
	live, err := p.Start(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = live.Close() })
	return live
}

// A fireFunc is an actor.
type fireFunc func(*block.Firing) error

func (fire fireFunc) Fire(f *block.Firing) error { return fire(f) }

var registered atomic.Int64

// register adds a block under a new name, and returns that.
func register(b block.Block, design func(block.Config) block.Design) string {
	b.Name = fmt.Sprint("contract", registered.Add(1))
	b.Configure = func(c block.Config) (block.Design, error) { return design(c), nil }
	block.Register(b)
	return b.Name
}

func designOf(a block.Actor) func(block.Config) block.Design {
	return func(block.Config) block.Design { return block.Design{New: func() block.Actor { return a }} }
}

// A squarer is no gain, though it has a factor.
type squarer struct{}

func (squarer) Factor() float32 { return 100 }

func (squarer) Fire(f *block.Firing) error {
	for i, x := range f.In[0].Reals() {
		f.Out[0].Reals()[i] = x * x
	}
	return nil
}

var elementwise = block.Block{
	Inputs: block.In(block.Any), Outputs: block.Out(block.Any), Traits: block.Traits{Elementwise: true},
}

func carryReals(t *testing.T, p *runner.Plan, numbers ...float32) ([]float32, error) {
	t.Helper()
	in := make(block.Window, 4*len(numbers))
	copy(in.Reals(), numbers)
	var out bytes.Buffer
	_, err := p.Run(t.Context(), runner.Options{Streams: runner.Streams{In: bytes.NewReader(in), Out: &out}})
	return block.Window(out.Bytes()).Reals(), err
}

func TestFusionKeepsABlockThatHasAFactor(t *testing.T) {
	square := register(elementwise, designOf(squarer{}))
	r := fromLines(t, "REAL32",
		"data.source (a!)", "gain (2, a?, b!)", square+" (b?, c!)", "gain (3, c?, d!)", "data.sink (d?)")
	p := planOf(t, r, runner.Knobs{Scale: 4})
	got, err := carryReals(t, p, 1, -2)
	if want := []float32{12, 48}; err != nil || !slices.Equal(got, want) || !p.Buffers[1].Fused || !p.Buffers[2].Fused {
		t.Errorf("got %v, %v through %+v; want %v", got, err, p.Buffers, want)
	}
}

func TestBlockThatIsNotReallyElementwiseGivesNoWrongItem(t *testing.T) {
	keepOdd := fireFunc(func(f *block.Firing) error {
		for i := range f.Out[0].Reals() {
			f.Out[0].Reals()[i] = f.In[0].Reals()[2*i]
		}
		return nil
	})
	halve := register(elementwise, func(block.Config) block.Design {
		return block.Design{In: []block.Input{{Rate: 2}}, New: func() block.Actor { return keepOdd }}
	})
	r := fromLines(t, "REAL32", "data.source (a!)", "gain (2, a?, b!)", halve+" (b?, c!)", "data.sink (c?)")
	if got, err := carryReals(t, planOf(t, r, runner.Knobs{}), 1, 2, 3, 4); !slices.Equal(got, []float32{2, 6}) {
		t.Errorf("with a rate of 2: got %v, %v", got, err)
	}

	drop := register(elementwise, designOf(fireFunc(func(f *block.Firing) error {
		f.Out[0] = nil
		return nil
	})))
	r = fromLines(t, "REAL32", "data.source (a!)", "gain (2, a?, b!)", drop+" (b?, c!)", "data.sink (c?)")
	got, err := carryReals(t, planOf(t, r, runner.Knobs{}), 1)
	if len(got) > 0 || !strings.Contains(fmt.Sprint(err), drop+" is declared element-wise") {
		t.Errorf("with a short window: got %v, %v", got, err)
	}
}

// A journal is what a block's actors have been asked to do.
type journal struct {
	mutex  sync.Mutex
	events []string
}

func (j *journal) note(format string, args ...int) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.events = append(j.events, fmt.Sprint(format, args))
}

func (j *journal) take() string {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	text := strings.Join(j.events, " ")
	j.events = nil
	return text
}

// A resource is a sink that notes its life. One whose fixed parameter is 13 cannot start.
type resource struct {
	journal     *journal
	live, fixed int
	trial       bool
	items       int
}

func (r *resource) Start(run block.Run) error {
	r.trial = run.Trial
	if r.fixed == 13 {
		return errors.New("it is taken")
	}
	if !r.trial {
		r.journal.note("start", r.fixed)
	}
	return nil
}

func (r *resource) Close() error {
	if !r.trial {
		r.journal.note("close", r.fixed)
	}
	return nil
}

func (r *resource) Retune(c block.Config) {
	r.live = c.Int("live")
	r.journal.note("retune", r.live)
}

func (r *resource) Fire(f *block.Firing) error {
	r.items += len(f.In[0])
	return nil
}

func (r *resource) ReadMeter(name string) (float64, bool) {
	switch name {
	case "items":
		return float64(r.items), true
	case "level":
		return -float64(r.live), true
	}
	return math.NaN(), true
}

func radioWithResource(t *testing.T) (r *transform.Radio, name string, j *journal) {
	j = new(journal)
	b := block.Block{
		Parameters: []block.Parameter{{Name: "live", Max: 99, Live: true}, {Name: "fixed", Max: 99}},
		Inputs:     block.In(block.Byte),
		Meters: []block.Meter{
			{Name: "items", Counter: true},
			{Name: "level", Unit: "dB", HigherIsBetter: true},
			{Name: "broken"},
		},
	}
	name = register(b, func(c block.Config) block.Design {
		return block.Design{New: func() block.Actor {
			return &resource{journal: j, live: c.Int("live"), fixed: c.Int("fixed")}
		}}
	})
	return fromLines(t, "BYTE", "data.source (a!)", "throttle (8000, a?, b!)", name+" (x, y, b?)"), name, j
}

func TestRunStartsAndClosesABlockOnceAndReadsItsMeters(t *testing.T) {
	r, name, j := radioWithResource(t)
	streams := runner.Streams{In: strings.NewReader("seven b")}
	result, err := planOf(t, r, runner.Knobs{Cores: 2}).Run(t.Context(), runner.Options{Streams: streams})
	if err != nil {
		t.Fatal(err)
	}
	if got := j.take(); got != "start[1] close[1]" {
		t.Errorf("outside trials, the block saw %s", got)
	}
	meters := result.Meters.BlockMeters
	if meters[name+".items"].Value != 7 || meters[name+".level"].Value != -1 || len(meters) != 2 {
		t.Errorf("got %+v", meters)
	}
}

func TestLiveRadioRetunesWhatItCanAndReplacesTheRest(t *testing.T) {
	r, _, j := radioWithResource(t)
	live := start(t, planOf(t, r, runner.Knobs{}), runner.Options{})
	j.take()
	for _, step := range []struct{ knob, value, events, refusal string }{
		{"x", "5", "retune[5]", "<nil>"},
		{"scale", "3", "", "<nil>"},
		{"y", "2", "start[2] close[1]", "<nil>"},
		{"y", "13", "", "it is taken"},
		{"x", "6", "retune[6]", "<nil>"},
	} {
		_, err := live.Set(t.Context(), step.knob, step.value)
		if got := j.take(); got != step.events || !strings.Contains(fmt.Sprint(err), step.refusal) {
			t.Errorf("%s = %s: the block saw %q, and the change gave %v", step.knob, step.value, got, err)
		}
	}
	if err := live.Close(); err != nil || j.take() != "close[2]" {
		t.Errorf("closing gave %v, or did not close the block", err)
	}
}

func TestGoalOnANegativeReading(t *testing.T) {
	r, name, _ := radioWithResource(t)
	tuner := runner.Tuner{
		Limits: map[string]float64{name + ".level": -5}, Vary: map[string][]string{"x": {"9", "3", "7"}},
		Scales: []int{1}, Cores: []int{1}, Duration: time.Millisecond,
	}
	tuning, err := tuner.Run(t.Context(), r)
	if err != nil || !tuning.Met || tuning.Set["x"] != "3" {
		t.Errorf("got %+v, %v", tuning, err)
	}
	tuner.Limits = map[string]float64{name + ".levle": 0}
	if _, err := tuner.Run(t.Context(), r); !strings.Contains(fmt.Sprint(err), name+".level") {
		t.Errorf("a misspelt meter gave %v", err)
	}
}

// A retuned oscillator turns on from the phase that it had, where a new one would start from 1.
func TestLiveParameterKeepsThePhase(t *testing.T) {
	r := fromLines(t, "COMPLEX", "oscillator (0.001 * (REAL32 ROUND x), a!)", "gain (y, a?, b!)", "gain (1, b?, c!)",
		"throttle (1000000, c?, d!)", "data.sink (d?)")
	var out bytes.Buffer
	live := start(t, planOf(t, r, runner.Knobs{Scale: 37}), runner.Options{Streams: runner.Streams{Out: &out}})
	for i := range 20 {
		time.Sleep(time.Millisecond)
		knob := []string{"x", "y"}[i%2]
		if _, err := live.Set(t.Context(), knob, strconv.Itoa(2+i/2)); err != nil {
			t.Fatal(err)
		}
	}
	time.Sleep(20 * time.Millisecond)
	if err := live.Close(); err != nil {
		t.Fatal(err)
	}
	samples := block.Window(out.Bytes()).Complexes()
	var greatest float64
	for i := 1; i < len(samples); i++ {
		turn := cmplx.Phase(complex128(samples[i]/samples[i-1])) / (2 * math.Pi)
		if turn < 0.0009 || turn > 0.0111 {
			t.Fatalf("sample %d turns by %v", i, turn)
		}
		greatest = max(greatest, cmplx.Abs(complex128(samples[i])))
	}
	if greatest < 1.99 {
		t.Errorf("the merged gains were not retuned: the greatest amplitude is %v", greatest)
	}
}

// silentInputs opens an input that waits until its writer is used, in each way that one can be given.
func silentInputs(t *testing.T) map[string]func() (runner.Options, io.WriteCloser) {
	fifo := func() (string, io.WriteCloser) {
		path := filepath.Join(t.TempDir(), "pipe")
		if err := syscall.Mkfifo(path, 0o600); err != nil {
			t.Fatal(err)
		}
		w, err := os.OpenFile(path, os.O_RDWR, 0) // which does not wait for a reader
		if err != nil {
			t.Fatal(err)
		}
		return path, w
	}
	return map[string]func() (runner.Options, io.WriteCloser){
		"a caller's reader": func() (runner.Options, io.WriteCloser) {
			r, w := io.Pipe()
			return runner.Options{Streams: runner.Streams{In: r}}, w
		},
		"a payload's pipe": func() (runner.Options, io.WriteCloser) {
			path, w := fifo()
			return runner.Options{Payload: runner.Payload{In: path}}, w
		},
		"a pipe of samples": func() (runner.Options, io.WriteCloser) {
			path, w := fifo()
			return runner.Options{FrontEnd: runner.FrontEnd{RFIn: path, Format: "cf32"}}, w
		},
	}
}

func radioFor(t *testing.T, o runner.Options) *transform.Radio {
	if o.FrontEnd.RFIn != "" {
		return fromLines(t, "COMPLEX", "rf.in (0, 8000, a!)", "gain (x, a?, b!)", "data.sink (b?)")
	}
	return fromLines(t, "COMPLEX", "data.source (a!)", "throttle (8000, a?, b!)", "gain (x, b?, c!)", "data.sink (c?)")
}

// A frozen control would hang this test, so it needs no clock.
func TestSilentInputFreezesNoControl(t *testing.T) {
	for name, open := range silentInputs(t) {
		o, w := open()
		var out bytes.Buffer
		o.Out = &out
		live := start(t, planOf(t, radioFor(t, o), runner.Knobs{Scale: 4}), o)
		sample := make(block.Window, 8)
		sample.Complexes()[0] = 1 + 2i

		_, first := w.Write(sample[:3]) // and the rest after the changes
		_, scale := live.Set(t.Context(), "scale", "2")
		_, cores := live.Set(t.Context(), "cores", "2")
		_, gain := live.Set(t.Context(), "x", "3")
		pausing := errors.Join(live.SetRunning(false), live.SetRunning(true))
		_, rest := w.Write(sample[3:])
		if err := errors.Join(first, scale, cores, gain, pausing, rest, w.Close()); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for !live.Status().Ended {
			time.Sleep(time.Millisecond)
		}
		err := live.Close()
		if got := block.Window(out.Bytes()).Complexes(); err != nil || !slices.Equal(got, []complex64{3 + 6i}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestSilentInputDoesNotOutlastItsRun(t *testing.T) {
	for name, open := range silentInputs(t) {
		o, w := open()
		p := planOf(t, radioFor(t, o), runner.Knobs{})
		if err := start(t, p, o).Close(); err != nil {
			t.Errorf("%s: closing gave %v", name, err)
		}
		if o.In == nil { // Run calls a caller's reader directly
			o.Duration = 10 * time.Millisecond
			if result, err := p.Run(t.Context(), o); err != nil || result.Meters.Samples != 0 {
				t.Errorf("%s: got %+v, %v", name, result, err)
			}
		}
		_ = w.Close()
	}
}

func TestSourceWithNothingYetHoldsUpNoOtherPart(t *testing.T) {
	silent := register(block.Block{Outputs: block.Out(block.Real)}, designOf(fireFunc(func(f *block.Firing) error {
		f.Out[0] = nil
		return block.ErrNothingYet
	})))
	r := fromLines(t, "REAL32", silent+" (a!)", "discard (a?)", "data.source (b!)", "data.sink (b?)")
	if got, err := carryReals(t, planOf(t, r, runner.Knobs{}), 1, 2, 3); !slices.Equal(got, []float32{1, 2, 3}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestFlowgraphThatIsNotExpandedIsRefused(t *testing.T) {
	const flowgraph = `
options: {parameters: {id: f}}
blocks:
  - {name: source, id: blocks_null_source, parameters: {type: float}}
  - {name: sink, id: blocks_null_sink, parameters: {type: float}}
connections: [[source, '0', sink, '0']]
`
	spec, err := transform.Read("f.grc", []byte(flowgraph), transform.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := spec.Checked(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	_, planning := runner.NewPlan(r, runner.Knobs{})
	_, profiling := runner.Profile(t.Context(), r)
	exporting := transform.Export{Radio: r}.Write(io.Discard, "dot")
	for _, err := range []error{planning, profiling, exporting} {
		if !strings.Contains(fmt.Sprint(err), "runner.OnEngine") {
			t.Errorf("got %v", err)
		}
	}
	if scale := runner.GoodScale(r, true, 1); scale != 1 {
		t.Errorf("a good scale is %d", scale)
	}
}

func TestChangeThatFailsLeavesTheFrontEndAsItWas(t *testing.T) {
	path := filepath.Join(t.TempDir(), "air.cf32")
	if err := os.WriteFile(path, make([]byte, 8000), 0o600); err != nil {
		t.Fatal(err)
	}
	_, name, _ := radioWithResource(t)
	r := fromLines(t, "COMPLEX", "rf.in (x, 8000 * y, a!)", "CHAN BYTE bits:", "PAR",
		"  bpsk.slice (a?, bits!)", "  "+name+" (1, x, bits?)")
	options := runner.Options{FrontEnd: runner.FrontEnd{RFIn: path, Rate: 8000}}
	live := start(t, planOf(t, r, runner.Knobs{}), options)

	// Each reopens the recording. The second fails in doing so, and the third afterwards.
	for _, step := range []struct{ knob, value, refusal string }{
		{"x", "2", "<nil>"},
		{"y", "20000", "times apart"},
		{"x", "13", "it is taken"},
	} {
		if _, err := live.Set(t.Context(), step.knob, step.value); !strings.Contains(fmt.Sprint(err), step.refusal) {
			t.Errorf("%s = %s gave %v", step.knob, step.value, err)
		}
		for windows := live.Status().Windows; live.Status().Windows == windows && !live.Status().Ended; {
			time.Sleep(time.Millisecond)
		}
		if s := live.Status(); s.Ended || s.Meters.Samples == 0 || s.Radio.Knobs["x"] != "2" {
			t.Fatalf("after %s = %s the status is %+v", step.knob, step.value, s)
		}
	}
}
