package branching

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// InitialLaw is a network's law at the root, worked out by variable elimination.
type InitialLaw struct {
	// LogNormalizer is the logarithm of the sum of the factors' product over all states.
	LogNormalizer float64
	network       *Network
	conditionals  []Factor // each one's last component given its others, in order of elimination
}

// InitialLaw normalises the initial factors of a valid network.
func (n *Network) InitialLaw() (*InitialLaw, error) {
	law := &InitialLaw{network: n}
	touching := make([][]*Factor, len(n.Components))
	attach := func(f *Factor) {
		for _, c := range f.Components {
			touching[c] = append(touching[c], f)
		}
	}
	for i := range n.Initial {
		attach(&n.Initial[i])
	}
	cost := make([]int, len(n.Components))
	for c := range cost {
		cost[c] = n.JointStates(neighbors(touching[c], c))
	}
	states := make([]int, len(n.Components))
	for range n.Components {
		c := slices.Index(cost, slices.Min(cost))
		rest, size := neighbors(touching[c], c), len(n.Components[c].States)
		if cost[c] > maxTable/size {
			return nil, fmt.Errorf("%w: the initial factors around component %q are too entangled to normalise; use fewer", ErrTooLarge, n.Components[c].Name)
		}
		joint := n.product(touching[c], append(slices.Clip(rest), c), states)
		summed := &Factor{rest, make([]float64, cost[c])}
		for u := range summed.Values {
			summed.Values[u] = floats.Sum(joint.Values[u*size : (u+1)*size])
		}
		scale := floats.Max(summed.Values)
		if !(scale > 0) || math.IsInf(scale, 0) {
			return nil, fmt.Errorf("%w: the initial factors of component %q allow no state, or overflow", ErrImpossible, n.Components[c].Name)
		}
		floats.Scale(1/scale, summed.Values)
		law.LogNormalizer += math.Log(scale)
		law.conditionals = append(law.conditionals, joint)
		attach(summed)
		for _, other := range rest {
			touching[other] = slices.DeleteFunc(touching[other], func(f *Factor) bool { return slices.Contains(f.Components, c) })
			cost[other] = n.JointStates(neighbors(touching[other], other))
		}
		cost[c] = math.MaxInt
	}
	return law, nil
}

func neighbors(factors []*Factor, of int) []int {
	var all []int
	for _, f := range factors {
		all = append(all, f.Components...)
	}
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(c int) bool { return c == of })
}

func (n *Network) product(factors []*Factor, scope, states []int) Factor {
	joint := Factor{scope, make([]float64, n.JointStates(scope))}
	for i := range joint.Values {
		n.SetStates(states, scope, i)
		joint.Values[i] = 1
		for _, f := range factors {
			joint.Values[i] *= f.Values[n.JointIndex(f.Components, states)]
		}
	}
	return joint
}

// Draw returns an exact draw of all components' states.
func (law *InitialLaw) Draw(rng *rand.Rand) []int {
	n := law.network
	states := make([]int, len(n.Components))
	for _, f := range slices.Backward(law.conditionals) {
		c := f.Components[len(f.Components)-1]
		first := n.JointIndex(f.Components, states)
		states[c] = choose(rng, f.Values[first:first+len(n.Components[c].States)], -1)
	}
	return states
}

// choose draws an index in proportion to its weight, leaving one out.
func choose(rng *rand.Rand, weights []float64, except int) int {
	chosen, sum := -1, 0.0
	for i, w := range weights {
		if i != except && w > 0 {
			if sum += w; rng.Float64()*sum <= w {
				chosen = i
			}
		}
	}
	return chosen
}
