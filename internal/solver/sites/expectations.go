package sites

import (
	"slices"

	"rnamf/branching"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/solver/pruning"
)

// Tables holds what every site's expectations share.
type Tables struct {
	positions []float64
	decay     [][]lanes // exp(λrt) before and after each position, by branch
	overlap   []lanes   // ∫ exp(λᵢrt) exp(λⱼr(T-t)) dt, by branch, i and j
}

// NewTables prepares for questions at the given positions. Others work too, but more slowly.
func (m *Model) NewTables(positions []float64) *Tables {
	n, nodes := m.states, m.tree.Nodes
	t := &Tables{positions: positions, overlap: make([]lanes, len(nodes)*n*n)}
	for _, position := range positions {
		decay := make([]lanes, len(nodes)*2*n)
		for b := 1; b < len(nodes); b++ {
			m.setDecay(decay[b*2*n:][:2*n], b, position)
		}
		t.decay = append(t.decay, decay)
	}
	for b := 1; b < len(nodes); b++ {
		growth := m.growth[b*n:]
		for cell := range n * n {
			for c, rate := range m.Classes {
				i, j, overlap := cell/n, cell%n, &t.overlap[b*n*n+cell][c]
				if *overlap = nodes[b].Length * (1 + growth[i][c]); m.distinct(i, j) {
					*overlap = (growth[i][c] - growth[j][c]) / (rate * (m.values[i] - m.values[j]))
				}
			}
		}
	}
	return t
}

func (m *Model) setDecay(dst []lanes, branch int, position float64) {
	length := m.tree.Nodes[branch].Length
	m.setGrowth(dst[:m.states], position*length)
	m.setGrowth(dst[m.states:], (1-position)*length)
	for i := range dst {
		for c := range dst[i] {
			dst[i][c]++
		}
	}
}

type expectations struct {
	*Solver
	*Tables
}

// Expectations returns those of the variable last solved, as component 0 and without statistics by parents.
func (s *Solver) Expectations(t *Tables) branching.Expectations { return expectations{s, t} }

func (e expectations) Marginal(dst []float64, _, branch int, position float64) []float64 {
	switch {
	case position >= 1 || branch == 0:
		return pruning.SumClasses(dst, e.pass.Marginal(branch))
	case position <= 0:
		return pruning.SumClasses(dst, e.pass.Marginal(e.tree.Nodes[branch].Parent))
	}
	n := e.states
	decay, moved, alpha, rho := e.scratch[:2*n], e.scratch[2*n:3*n], e.scratch[3*n:4*n], e.scratch[4*n:5*n]
	if k := slices.Index(e.positions, position); k >= 0 {
		decay = e.decay[k][branch*2*n:]
	} else {
		e.setDecay(decay, branch, position)
	}
	kernel.Mul(moved, e.on(e.a, branch), decay)
	kernel.MatVec(alpha, e.inverseT, moved)
	kernel.Mul(moved, e.on(e.b, branch), decay[n:])
	kernel.MatVec(rho, e.v, moved)
	kernel.Mul(alpha, alpha, rho)
	return pruning.SumClasses(dst, alpha)
}

func (e expectations) AddStatistics(sum branching.Statistics, _, branch int) {
	if branch == 0 {
		return
	}
	n := e.states
	g, half, integral := e.scratch[:n*n], e.scratch[n*n:2*n*n], e.scratch[2*n*n:]
	kernel.Outer(g, e.on(e.a, branch), e.on(e.b, branch))
	kernel.Mul(g, g, e.overlap[branch*n*n:])
	e.fromEigenbasis(integral, half, g)
	for x := range n {
		for y := range n {
			if cell := x*n + y; x == y {
				sum.Dwell[x] += max(0, kernel.Sum(&integral[cell]))
			} else {
				sum.Counts[cell] += max(0, e.Rates[cell]*kernel.Weigh(&e.Classes, &integral[cell]))
			}
		}
	}
}

func (e expectations) StatisticsByParents(int, int) []branching.Statistics { return nil }
