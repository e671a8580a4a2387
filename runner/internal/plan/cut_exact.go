package plan

import (
	"context"
	"slices"
	"time"

	"github.com/crx-radio/crx/ilp"
)

// The integer program is given only a moment, as a plan should come at once.
const (
	cutTimeout  = 250 * time.Millisecond
	cutMaxNodes = 500
)

// mostCutVariables is the size of program that each solver finishes in that time.
var mostCutVariables = map[ilp.Solver]int{ilp.Gonum: 20, ilp.CLP: 120}

// solveExactly returns each step's core, or nil if the problem is too large.
//
// There is a boundary after each core but the last. For each step and boundary, a variable is 1
// if the step lies before that boundary. An arc is cut there if its ends' variables differ. One
// more variable, which is minimised, bounds every core's load.
func (c cutProblem) solveExactly() []int {
	solver, _ := ilp.Auto.Resolve() // it always finds one
	count := len(c.loads) * c.boundaries()
	if count == 0 || count > mostCutVariables[solver] {
		return nil
	}
	program := &ilp.Program{Variables: slices.Repeat([]ilp.Variable{{Upper: 1}}, count)}
	program.Variables = append(program.Variables, ilp.Variable{Cost: 1, Upper: ilp.Unbounded})
	for core := range c.cores {
		if core < c.boundaries() {
			program.Constraints = append(program.Constraints, c.orderAt(core)...)
		}
		program.Constraints = append(program.Constraints, c.loadOf(core, count))
	}

	ctx, cancel := context.WithTimeout(context.Background(), cutTimeout)
	defer cancel()
	solution, err := ilp.Solve(ctx, program, ilp.Options{MaxNodes: cutMaxNodes, Solver: solver})
	if err != nil {
		return nil
	}
	// A step's core is the number of boundaries that it lies after.
	cores := make([]int, len(c.loads))
	for variable, before := range solution[:count] {
		cores[variable/c.boundaries()] += int(1 - before)
	}
	return cores
}

func (c cutProblem) boundaries() int { return c.cores - 1 }

// before returns a multiple of the variable which says that a step lies before a boundary.
func (c cutProblem) before(step, boundary int, coefficient int64) ilp.Term {
	return ilp.Term{Variable: step*c.boundaries() + boundary, Coefficient: coefficient}
}

func atMost(bound int64, terms ...ilp.Term) ilp.Constraint {
	return ilp.Constraint{Terms: terms, AtMost: true, Bound: bound}
}

// orderAt says that a step before the last boundary is before this one too, and that no arc
// crosses this one backwards.
func (c cutProblem) orderAt(boundary int) []ilp.Constraint {
	var constraints []ilp.Constraint
	if boundary > 0 {
		for step := range c.loads {
			constraints = append(constraints, atMost(0, c.before(step, boundary-1, 1), c.before(step, boundary, -1)))
		}
	}
	for _, a := range c.arcs {
		constraints = append(constraints, atMost(0, c.before(a.to, boundary, 1), c.before(a.from, boundary, -1)))
	}
	return constraints
}

// loadOf says that a core's steps, and the arcs cut on either side of it, come to no more than
// the variable that is minimised.
func (c cutProblem) loadOf(core, minimised int) ilp.Constraint {
	terms := []ilp.Term{{Variable: minimised, Coefficient: -1}}
	var constant int64
	for step, load := range c.loads {
		if core < c.boundaries() {
			terms = append(terms, c.before(step, core, load))
		} else {
			constant += load // every step lies before the end
		}
		if core > 0 {
			terms = append(terms, c.before(step, core-1, -load))
		}
	}
	for _, a := range c.arcs {
		for boundary := max(core-1, 0); boundary < min(core+1, c.boundaries()); boundary++ {
			terms = append(terms, c.before(a.from, boundary, a.cost), c.before(a.to, boundary, -a.cost))
		}
	}
	return atMost(-constant, terms...)
}
