package flow

// Walk visits start and each node that it reaches, once.
func (g *Graph) Walk(start int, downstream, upstream bool, visit func(node int)) {
	nodes := g.Connected
	if !upstream {
		nodes = g.Downstream
	} else if !downstream {
		nodes = g.Upstream
	}
	for _, n := range nodes(start) {
		visit(n)
	}
}
