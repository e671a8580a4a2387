package transform

import "github.com/crx-radio/crx/internal/process"

// walk visits p and the processes inside it. It skips the children of any for which visit
// returns false.
func walk(p *process.Process, visit func(*process.Process) bool) {
	descend := visit(p)
	if !descend {
		return
	}
	for _, child := range p.Children {
		walk(child, visit)
	}
}

// holds reports whether p or any process inside it passes the test.
func holds(p *process.Process, test func(*process.Process) bool) bool {
	if test(p) {
		return true
	}
	for _, child := range p.Children {
		if holds(child, test) {
			return true
		}
	}
	return false
}
