package sites

import (
	"math/rand/v2"

	"rnamf/internal/numeric/kernel"
)

// Steps holds a model's transition probabilities, by branch, state at the top and state at the bottom.
type Steps struct{ chances []lanes }

// NewSteps works out P = I + V·(exp(Λrt) - 1)·V⁻¹ for each branch.
func (m *Model) NewSteps() *Steps {
	n := m.states
	steps := &Steps{make([]lanes, len(m.tree.Nodes)*n*n)}
	scaled := make([]lanes, n)
	for row := n; row < len(m.tree.Nodes)*n; row++ {
		branch, x := row/n, row%n
		kernel.Weight(scaled, m.growth[branch*n:], m.v[x*n:])
		chances := steps.chances[row*n:][:n]
		kernel.MatVec(chances, m.inverseT, scaled)
		kernel.AddScaled(&chances[x], 1, &one[0])
	}
	return steps
}

// DrawStates draws the state of each node from the posterior of the last variable.
func (s *Solver) DrawStates(states []int, steps *Steps, rng *rand.Rand) {
	n := s.states
	root, class := s.pass.DrawRoot(rng)
	states[0] = root
	for node := 1; node < len(states); node++ {
		from := states[s.tree.Nodes[node].Parent]
		chances, below := steps.chances[(node*n+from)*n:][:n], s.pass.Below(node)
		left := rng.Float64() * s.pass.Above(node)[from][class]
		for i := 0; i < n && left >= 0; i++ {
			to := from ^ i // the likeliest come first
			if weight := chances[to][class] * below[to][class]; weight > 0 {
				states[node] = to
				left -= weight
			}
		}
	}
}
