package grnet

import "slices"

// rings divides streams into groups, such that any two of a group lie on routes that part and meet again. A
// stream that lies on no such route is a group by itself. These are the biconnected components
// (Hopcroft and Tarjan 1973).
func (c cut) rings(streams []*Stream) [][]*Stream {
	streamsAt := c.streamsAt(streams)
	var groups [][]*Stream
	var pending []*Stream
	isSeen := map[*Stream]bool{}
	depth := map[actor]int{}

	// visit returns the least depth that the streams from an actor's subtree reach.
	var visit func(a actor, level int) int
	visit = func(a actor, level int) int {
		depth[a] = level
		least := level
		for _, s := range streamsAt[a] {
			if isSeen[s] {
				continue
			}
			isSeen[s] = true
			first := len(pending)
			pending = append(pending, s)
			other := c.producer(s)
			if other == a {
				other = c.consumer(s)
			}
			reached, isVisited := depth[other]
			if !isVisited {
				reached = visit(other, level+1)
			}
			if reached >= level {
				groups = append(groups, slices.Clone(pending[first:]))
				pending = pending[:first]
			}
			least = min(least, reached)
		}
		return least
	}
	for _, s := range streams {
		if !isSeen[s] {
			visit(c.producer(s), 0)
		}
	}
	return groups
}

// loop returns the blocks of a directed cycle in order, or nil if there is none.
func (n *Network) loop() []*Block {
	var path []*Block
	isOnPath := map[*Block]bool{}
	isCleared := map[*Block]bool{}
	var visit func(b *Block) []*Block
	visit = func(b *Block) []*Block {
		if isOnPath[b] {
			return path[slices.Index(path, b):]
		}
		if isCleared[b] {
			return nil
		}
		path = append(path, b)
		isOnPath[b] = true
		for _, s := range b.Out {
			if loop := visit(s.To); loop != nil {
				return loop
			}
		}
		path = path[:len(path)-1]
		isOnPath[b] = false
		isCleared[b] = true
		return nil
	}
	for _, b := range n.Blocks {
		if loop := visit(b); loop != nil {
			return loop
		}
	}
	return nil
}

// reach returns the streams that can be reached from some, by a step that gives each one's neighbours.
func reach(from []*Stream, step func(*Stream) []*Stream) map[*Stream]bool {
	reached := map[*Stream]bool{}
	for open := slices.Clone(from); len(open) > 0; open = open[1:] {
		if !reached[open[0]] {
			reached[open[0]] = true
			open = append(open, step(open[0])...)
		}
	}
	return reached
}
