// Package backend is the interface between the runner and whatever runs a radio: the thing
// that --engine chooses. No other code asks which back end is in use.
package backend

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/crx-radio/crx/internal/diagnosis"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/radios/block"
	"github.com/crx-radio/crx/runner/internal/plan"
	"github.com/crx-radio/crx/transform"
	"github.com/crx-radio/crx/transform/flow"
)

// A BackEnd runs radios. It may also be a Profiler, a Driver or a Settler.
type BackEnd interface {
	// Caution says what a user should know before it touches a spec, or is empty.
	Caution(*transform.Spec) string
	// Adapt returns a radio with the graphs that this back end would really run, or says why
	// it cannot run it. The other methods are given such radios, and plans of them.
	Adapt(context.Context, *transform.Radio) (*transform.Radio, error)
	// Traits describes how it treats a radio.
	Traits(*transform.Radio) Traits
	// SettlingSeconds estimates how long a paced run takes to reach a steady latency.
	SettlingSeconds(*plan.Plan) float64
	// Run runs a plan until its sources stop and all in flight has come out. When ctx ends it
	// stops the sources, and returns the meters so far. What it does not measure is nil. If
	// the radio stalls, the error is a *diagnosis.StallError.
	Run(context.Context, *plan.Plan, Streams, Options) (*Result, error)
	// ReconfigurationSeconds times building a plan's radio, starting it and freeing it.
	ReconfigurationSeconds(context.Context, *plan.Plan) (float64, error)
}

// Traits say how a back end treats a radio.
type Traits struct {
	// Blocks is the radio as crx's blocks, whose endpoints take the Streams. It has no
	// nodes if the radio is not made of them.
	Blocks *flow.Graph
	// Simulated lists what the back end has put in place of hardware, in such a radio.
	Simulated []string

	// Cores, if not 0, is how many it always uses.
	Cores int
	// ExactBuffers says that it gives each arc the size in the plan, and fills it before passing
	// it on. Memory and latency can then be predicted, and fractions of an iteration tried.
	ExactBuffers bool
	// LeastItems is a size below which its buffers are all alike, as it rounds them up.
	LeastItems int
	// Streaming says that it takes Streams as they come, so that they may be devices, or endless.
	Streaming bool
}

// A Profiler can time each block, which lets a radio be cut among cores.
type Profiler interface {
	// FiringTimes runs a radio briefly, and returns each node's seconds a firing.
	FiringTimes(context.Context, *plan.Planner) ([]float64, error)
}

// A Settler runs flowgraphs, and can say how one's own file would ask for a plan's buffers.
type Settler interface {
	Sizes(context.Context, *plan.Plan) ([]diagnosis.Size, error)
}

// A Driver can keep a radio running while its plan changes.
type Driver interface {
	// Start builds a radio, which stands still until it is resumed. Its blocks are told when ctx ends.
	Start(context.Context, *plan.Plan, Streams) (Instance, error)
}

// An Instance is a radio that a Driver has built. Its methods are called one at a time.
type Instance interface {
	// Resume runs it until Options.Pause is set or it ends, and returns the meters of that time.
	// Once the context has ended it stops the sources, and drains unpaced and without a pause.
	Resume(context.Context, Options) (*Result, error)
	// CanCarry reports whether Adopt would carry the blocks' state and the items in flight over to a plan.
	CanCarry(*plan.Plan) bool
	// Adopt changes it to another plan, or fails and leaves it as it was. It reports whether
	// the blocks' state and the items in flight were carried over.
	Adopt(*plan.Plan, Streams) (carried bool, err error)
	// Send queues a message for its cognitive engine.
	Send(results.Message) error
	// Connect gives its endpoints other streams.
	Connect(Streams) error
	// Recent returns the last items on an arc, up to some bytes of them.
	Recent(arc, bytes int) block.Window
	// Ending reports whether any block has finished, and Ended whether all have.
	Ending() bool
	Ended() bool
	Close() error
}

// Options say how long and how fast to run.
type Options struct {
	// Paced holds each block that keeps time to its rate.
	Paced bool
	// Duration, if not 0, is when the sources stop.
	Duration time.Duration
	// Warmup comes before Duration, and is left out of the throughput.
	Warmup time.Duration
	// Steady keeps a paced run going until it has measured steady-state latency. It need not pace
	// what then drains.
	Steady bool
	// Deadline is the time allowed for a batch; 0 is as long as its items last.
	Deadline time.Duration
	// Devices lists the endpoints whose streams keep their own time.
	Devices []block.Role
	// Send holds messages for a cognitive engine. Hear, if set, is given those that it writes.
	Send []results.Message
	Hear func(results.Message)
	// Observer, if set, is told of the signal and of what a cognitive engine does.
	Observer Observer
	// Tune, if set, is called when an RF endpoint's arguments change as the radio runs, and before its
	// first item if they are not known until then. It is given all of them, between two of that
	// endpoint's firings, and passes on to the front end whatever differs.
	Tune func(block.Role, block.Config) error
	// Losses, if set, returns what the front ends have dropped so far.
	Losses func() *results.Meters
	// Meet finds the scale for a cognitive engine's goals, which are limits by the keys of their meters.
	// Without it, goals have no effect.
	Meet func(ctx context.Context, p *plan.Plan, limits map[string]float64) (Answer, error)
	// Pause, once set, makes Instance.Resume return.
	Pause *atomic.Bool
}

// An Answer is the scale that meets some goals, or that comes nearest.
type Answer struct {
	Scale results.Scale
	// Unmet is the meter that is furthest from its goal, unless all are met.
	Unmet string
	// Searched says that the radio had to be measured to find it.
	Searched bool
}

// ErrNoCognitiveEngine is the error for sending a message to a radio that has none.
var ErrNoCognitiveEngine = errors.New("the radio has no cognitive engine to send to\n" +
	"  one reads a block's stream, or writes to a live parameter")

// A Result is what a run measured.
type Result struct {
	Meters   results.Meters
	Warnings []string
	// Plan, if set, is the one that an Instance now has. Its cognitive engine may have changed the scale.
	Plan *plan.Plan
}
