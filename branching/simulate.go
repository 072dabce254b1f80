package branching

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"rnamf/tree"
)

const maxSimulatedJumps = 10_000_000

// Event is one jump in a history.
type Event struct {
	Branch    int
	Time      float64 // from the rootward end of the branch
	Component int
	From, To  int
}

// History is one whole course of a network on a tree.
type History struct {
	States [][]int // by node, then component
	Events []Event // by branch, then time
}

// Simulate draws a history from the network's initial law and rates, by Gillespie's method.
func Simulate(ctx context.Context, n *Network, t *tree.Tree, rng *rand.Rand) (*History, error) {
	if err := errors.Join(n.Validate(), t.Validate()); err != nil {
		return nil, err
	}
	law, err := n.InitialLaw()
	if err != nil {
		return nil, err
	}
	h := &History{States: make([][]int, len(t.Nodes))}
	h.States[0] = law.Draw(rng)
	leaving := make([]float64, len(n.Components))
	for b := 1; b < len(t.Nodes); b++ {
		states := append([]int(nil), h.States[t.Nodes[b].Parent]...)
		rates := func(c int) RateMatrix { return n.Components[c].Rates[n.JointIndex(n.Components[c].Parents, states)] }
		for time := 0.0; ctx.Err() == nil; {
			for c := range leaving {
				leaving[c] = rates(c).Leaving(states[c])
			}
			if time += rng.ExpFloat64() / floats.Sum(leaving); time >= t.Nodes[b].Length {
				break
			}
			if len(h.Events) == maxSimulatedJumps {
				return nil, fmt.Errorf("%w: the history has over %d jumps; shorten the tree or lower the rates", ErrTooLarge, maxSimulatedJumps)
			}
			c := choose(rng, leaving, -1)
			to := choose(rng, rates(c)[states[c]], states[c])
			h.Events = append(h.Events, Event{b, time, c, states[c], to})
			states[c] = to
		}
		h.States[b] = states
	}
	return h, ctx.Err()
}
