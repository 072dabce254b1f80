package sites

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/kernel"
)

// Score gathers the gradient of the log-likelihood of many variables under one model.
type Score struct {
	ByLogLength []float64 // the derivative in the logarithm of each branch length

	root []float64
	// Sums over branches, in the eigenbasis, of (change of α)·ρ, α·(change of ρ), and length·α·ρ at the bottom.
	// Of the last, only repeated eigenvalues need more than the diagonal.
	left, right, both, diagonal []lanes
	byRate                      []float64 // the derivative in each entry of Chain.Rates, after Finish
	byClass                     lanes
}

// NewScore returns an empty score.
func (m *Model) NewScore() *Score {
	n := m.states
	return &Score{ByLogLength: make([]float64, len(m.tree.Nodes)), root: make([]float64, n), left: make([]lanes, n*n), right: make([]lanes, n*n), both: make([]lanes, n*n), diagonal: make([]lanes, n)}
}

// AddScore adds the variable last solved, which stands for copies identical ones.
func (s *Solver) AddScore(sc *Score, copies float64) {
	n := s.states
	for x, mu := range s.pass.Marginal(0) {
		sc.root[x] += copies * kernel.Sum(&mu)
	}
	end, rated := s.scratch[:n], s.scratch[n:n+1]
	for branch := 1; branch < len(s.tree.Nodes); branch++ {
		a, b, aChange := s.on(s.a, branch), s.on(s.b, branch), s.on(s.aChange, branch)
		if copies != 1 {
			s.sum = kernel.Splat(copies)
			kernel.Rescale(a, &one[0], &s.sum)
			kernel.Rescale(aChange, &one[0], &s.sum)
		}
		kernel.AddOuter(sc.left, aChange, b)
		kernel.AddOuter(sc.right, a, s.on(s.bChange, branch))
		length := s.tree.Nodes[branch].Length
		for i := range end {
			u, v := &a[i], &aChange[i]
			end[i] = lanes{length * (u[0] + v[0]), length * (u[1] + v[1]), length * (u[2] + v[2]), length * (u[3] + v[3])}
		}
		if s.repeated {
			kernel.AddOuter(sc.both, end, b)
		}
		kernel.Mul(end, end, b)
		kernel.AddOuter(sc.diagonal, one, end)
		kernel.MatVec(rated, s.values, end)
		sc.ByLogLength[branch] += kernel.Weigh(&s.Classes, &rated[0])
	}
}

var one = []lanes{kernel.Splat(1)}

// Add adds another score that is not yet finished.
func (sc *Score) Add(other *Score) {
	floats.Add(sc.ByLogLength, other.ByLogLength)
	floats.Add(sc.root, other.root)
	for i := range sc.left {
		floats.Add(sc.left[i][:], other.left[i][:])
		floats.Add(sc.right[i][:], other.right[i][:])
		floats.Add(sc.both[i][:], other.both[i][:])
	}
	for i := range sc.diagonal {
		floats.Add(sc.diagonal[i][:], other.diagonal[i][:])
	}
}

// Finish turns the sums into derivatives.
func (sc *Score) Finish(m *Model) {
	n := m.states
	g := make([]lanes, n*n)
	for i, sum := range sc.diagonal {
		sc.both[i*n+i] = sum
	}
	for cell := range g {
		i, j := cell/n, cell%n
		for c, rate := range m.Classes {
			if g[cell][c] = rate * sc.both[cell][c]; m.distinct(i, j) {
				g[cell][c] = (sc.left[cell][c] - sc.right[cell][c]) / (m.values[i] - m.values[j])
			}
			if i == j {
				sc.byClass[c] += m.values[i] * sc.both[cell][c]
			}
		}
	}
	m.fromEigenbasis(sc.left, sc.right, g)
	for cell := range sc.left {
		sc.byRate = append(sc.byRate, kernel.Sum(&sc.left[cell]))
	}
}

// Surrogate is a cheap function of a chain with the same gradient as the log-likelihood, at the chain that
// gave the finished score.
func (sc *Score) Surrogate(c Chain) float64 {
	value := floats.Dot(sc.byRate, c.Rates) + kernel.Weigh(&sc.byClass, &c.Classes)
	for x, p := range c.Stationary {
		value += sc.root[x] * math.Log(p)
	}
	return value
}
