package plan

import (
	"slices"
	"sort"
)

// solveInOrder returns each step's core, for a good cut that keeps the order of the schedule. It
// searches for the least load at which filling each core in turn leaves no step over. That may
// miss the best such cut, by the cost of the arcs at a boundary.
func (c cutProblem) solveInOrder() []int {
	cutCosts := c.cutCosts()
	var total int64
	for _, load := range c.loads {
		total += load
	}
	least := sort.Search(int(total), func(limit int) bool {
		return len(c.fill(int64(limit), cutCosts)) == len(c.loads)
	})
	return c.fill(int64(least), cutCosts)
}

// cutCosts returns the cost of a cut before each step, and after the last.
func (c cutProblem) cutCosts() []int64 {
	costs := make([]int64, len(c.loads)+1)
	for _, a := range c.arcs {
		costs[a.from+1] += a.cost
		costs[a.to+1] -= a.cost
	}
	for step := range c.loads {
		costs[step+1] += costs[step]
	}
	return costs
}

// fill gives each core in turn as many steps as it can take within a limit on its load.
// It returns the core of each step that got one.
func (c cutProblem) fill(limit int64, cutCosts []int64) []int {
	var cores []int
	for core := range c.cores {
		start := len(cores)
		end := start
		load := cutCosts[start]
		for step := start; step < len(c.loads) && load <= limit; step++ {
			load += c.loads[step]
			if load+cutCosts[step+1] <= limit {
				end = step + 1
			}
		}
		cores = append(cores, slices.Repeat([]int{core}, end-start)...)
	}
	return cores
}
