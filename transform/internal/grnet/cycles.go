package grnet

import "slices"

// rejoining marks the streams that lie on one of two routes which part and meet again. They are those that
// are not bridges (Tarjan 1974).
func (c cut) rejoining(streams []*Stream) map[*Stream]bool {
	streamsAt := c.streamsAt(streams)
	rejoins := map[*Stream]bool{}
	depth := map[actor]int{}

	// visit returns the least depth that an actor's subtree reaches, other than by the stream that led to it.
	var visit func(a actor, by *Stream, level int) int
	visit = func(a actor, by *Stream, level int) int {
		depth[a] = level
		least := level
		for _, s := range streamsAt[a] {
			if s == by {
				continue
			}
			other := c.producer(s)
			if other == a {
				other = c.consumer(s)
			}
			reached, isSeen := depth[other]
			if !isSeen {
				reached = visit(other, s, level+1)
			}
			if reached <= level {
				rejoins[s] = true
			}
			least = min(least, reached)
		}
		return least
	}
	for _, s := range streams {
		if _, isSeen := depth[c.producer(s)]; !isSeen {
			visit(c.producer(s), nil, 0)
		}
	}
	return rejoins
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
