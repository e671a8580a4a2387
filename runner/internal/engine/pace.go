package engine

import (
	"time"

	"github.com/crx-radio/crx/radios/block"
)

const (
	// throttleSlice keeps a throttle steady however large its buffers are.
	throttleSlice = 20 * time.Millisecond
	// converterLead is how long before it runs dry a simulated converter takes more.
	converterLead = 2 * time.Millisecond
	// maxArrears is the most lost time that a source or throttle makes up in a burst.
	maxArrears = 100 * time.Millisecond
)

// A pacer holds a block to its rate: item number base is due at start.
type pacer struct {
	rate             float64
	role             block.Role
	started, overrun bool
	live             bool // a device keeps the time
	start            time.Duration
	base             int64
	batch            time.Duration
	// after holds the actors that can work off what this one has let through.
	after []*actor
}

func (c *pacer) due(item int64) time.Duration {
	return c.start + time.Duration(float64(item-c.base)/c.rate*float64(time.Second))
}

// beforeFiring waits until a batch is due, and returns how much of it to fire.
// A converter takes its batch at once and plays it afterwards.
func (p *part) beforeFiring(a *actor, firings int) int {
	c, item := a.pacer, a.moved()
	if c.role == block.NoRole {
		firings = min(firings, max(int(c.rate*throttleSlice.Seconds()), 1))
	}
	c.batch = c.due(item+int64(firings)) - c.due(item)
	if c.role == block.RFOut {
		if now := p.clock.Now(); !c.started || now > c.due(item) {
			if c.started {
				p.underruns++
			}
			c.started, c.start, c.base = true, now+converterLead, item
		}
		return firings
	}
	if p.drain(c.after); c.live {
		return firings
	}
	now := p.clock.Now()
	late := now - c.due(item) - c.batch
	// By the time that a second batch is complete, a converter has nowhere to put it.
	overrun := c.started && late > max(c.batch, converterLead)
	if overrun && !c.overrun {
		p.overruns++
	}
	if c.overrun = overrun; !c.started || late > max(c.batch, maxArrears) {
		c.started, c.start, c.base = true, now, item
	}
	p.sleepUntil(c.due(item + int64(firings)))
	return firings
}

func (p *part) afterFiring(a *actor) {
	if c := a.pacer; c.role == block.RFOut {
		if p.drain(c.after); !c.live {
			p.sleepUntil(c.due(a.moved()) - converterLead - c.batch/32)
		}
	}
}

// drain uses the time before a wait. Without it, unequal buffers would back up
// behind a block that lets through more than one pass can carry.
func (p *part) drain(actors []*actor) {
	for moved := true; moved && !p.crew.failed.Load(); {
		moved = false
		for _, a := range actors {
			moved = p.step(a) || moved
		}
		moved = p.send() || moved
	}
}

func (p *part) sleepUntil(t time.Duration) {
	if p.clock.SleepUntil(p.ctx, t); p.ctx.Err() != nil {
		p.tracing = false // what drains after an interrupt is not paced
	}
}
