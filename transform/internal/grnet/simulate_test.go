package grnet

import (
	"context"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/crx-radio/crx/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// randomDiamond returns two routes that part and rejoin, with their buffers. Every rate is small, and each block
// takes as many items as it gives.
func randomDiamond(t *rapid.T) (*part, sizes) {
	small := func(name string) int64 { return rapid.Int64Range(1, 6).Draw(t, name) }
	count := 0
	rateOf := map[*Block]int64{}
	newBlock := func() *Block {
		count++
		b := &Block{Name: fmt.Sprint("b", count), Multiple: 1, Declared: 1}
		rateOf[b] = small("rate")
		b.Steps = Steps(rapid.IntRange(0, 1).Draw(t, "steps"))
		switch rapid.IntRange(0, 5).Draw(t, "kind") {
		case 0:
			b.History = small("history")
		case 1:
			b.Delay = small("delay")
		case 2:
			b.Skip = small("skip")
		}
		return b
	}
	var streams []*Stream
	buffers := sizes{}
	connect := func(from, to *Block) {
		s := &Stream{From: from, To: to, Output: len(from.Out), Input: len(to.In), Produce: rateOf[from], Consume: rateOf[to]}
		from.Out = append(from.Out, s)
		to.In = append(to.In, s)
		streams = append(streams, s)
		buffers[s.output()] = rapid.Int64Range(6, 30).Draw(t, "size")
	}
	fork, join := newBlock(), newBlock()
	if rapid.Bool().Draw(t, "in turns") {
		*fork = Block{Name: fork.Name, Multiple: 1, Steps: InTurns}
		*join = Block{Name: join.Name, Multiple: 1, Steps: InTurns}
		connect(newBlock(), fork)
		connect(join, newBlock())
		streams[0].Consume, streams[1].Produce = 2*rateOf[fork], 2*rateOf[join]
	}
	for range 2 {
		last := fork
		for range rapid.IntRange(0, 2).Draw(t, "length") {
			next := newBlock()
			connect(last, next)
			last = next
		}
		connect(last, join)
	}
	return atGated.parts(streams)[0], buffers
}

// stepByStep lets the actors take one step at a time, for many iterations.
func stepByStep(s *simulation) outcome {
	const rounds = 3000
	for _, a := range s.actors {
		a.steps = 0
	}
	for range rounds {
		hasMoved := false
		for _, a := range s.actors {
			if s.obstacle(a, a.steps+1).link == nil {
				a.steps++
				hasMoved = true
			}
		}
		if !hasMoved {
			return stalls
		}
	}
	return runs
}

func TestShortCutsAgreeWithEveryStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, buffers := randomDiamond(t)
		s := Machine{}.newSimulation(p, atBest)
		played := s.play(context.Background(), buffers, turnsForVerdict)
		if want := stepByStep(s); played != want {
			t.Fatalf("the simulation gave %d, and single steps %d", played, want)
		}
		if s.cannotStall(buffers) && played != runs {
			t.Fatal("the bound allows buffers that stall")
		}
		if played == stalls {
			if least := s.leastSizes(context.Background(), buffers); s.play(context.Background(), least, turnsForVerdict) != runs {
				t.Fatalf("%v still stall", least)
			}
		}
	})
}
