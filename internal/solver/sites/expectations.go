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
	vColumns  [4]lanes
	decay     [][]lanes // exp(λrt) before and after each position, by branch
	overlap   []lanes   // ∫ exp(λᵢrt) exp(λⱼr(T-t)) dt, by branch, i and j
}

// NewTables prepares a model of single sites for questions at the given positions.
// Others work too, but more slowly.
func (m *Model) NewTables(positions []float64) *Tables {
	n, nodes := m.states, m.tree.Nodes
	t := &Tables{positions: positions, overlap: make([]lanes, len(nodes)*n*n)}
	for j := range t.vColumns {
		t.vColumns[j] = lanes(m.vT[j*n:])
	}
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
				i, j := cell/n, cell%n
				overlap := nodes[b].Length * (1 + growth[i][c])
				if m.distinct(i, j) {
					overlap = (growth[i][c] - growth[j][c]) / (rate * (m.values[i] - m.values[j]))
				}
				t.overlap[b*n*n+cell][c] = overlap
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

// Expectations returns those of the site last solved, as component 0 and without statistics by parents.
func (s *Solver) Expectations(t *Tables) branching.Expectations { return expectations{s, t} }

func (e expectations) Marginal(dst []float64, _, branch int, position float64) []float64 {
	switch {
	case position >= 1 || branch == 0:
		return pruning.SumClasses(dst, e.pass.Marginal(branch))
	case position <= 0:
		return pruning.SumClasses(dst, e.pass.Marginal(e.tree.Nodes[branch].Parent))
	}
	n := e.states
	decay, moved := e.scratch[:2*n], e.scratch[2*n:3*n]
	alpha, rho := e.scratch[3*n:4*n], e.scratch[4*n:5*n]
	if k := slices.Index(e.positions, position); k >= 0 {
		decay = e.decay[k][branch*2*n:]
	} else {
		e.setDecay(decay, branch, position)
	}
	kernel.Mul(moved, e.on(e.alpha, branch), decay)
	kernel.MatVec(alpha, e.inverseT, moved)
	kernel.Mul(moved, e.on(e.rho, branch), decay[n:])
	kernel.MatVec(rho, e.v, moved)
	kernel.Mul(alpha, alpha, rho)
	return pruning.SumClasses(dst, alpha)
}

// AddStatistics uses dwell(x) = ∫ α(x)·ρ(x) dt and count(x,y) = ∫ α(x)·r·q(x,y)·ρ(y) dt.
func (e expectations) AddStatistics(sum branching.Statistics, _, branch int) {
	if branch == 0 {
		return
	}
	const n = 4
	g := e.scratch[:n*n]
	kernel.Outer(g, e.on(e.alpha, branch), e.on(e.rho, branch))
	kernel.Mul(g, g, e.overlap[branch*n*n:])
	var plain, rated [n * n]float64
	kernel.Project(plain[:], g, &one[0])
	kernel.Project(rated[:], g, &e.Classes)
	var dwell, counts [n]lanes
	e.toSiteBasis(&dwell, &plain)
	e.toSiteBasis(&counts, &rated)
	for x := range n {
		sum.Dwell[x] += max(0, dwell[x][x])
		for y, rate := range e.rates[x*n:][:n] {
			sum.Counts[x*n+y] += max(0, rate*counts[x][y])
		}
	}
}

// toSiteBasis is fromEigenbasis for four states, where a row of a matrix fits in the lanes.
func (e expectations) toSiteBasis(dst *[4]lanes, g *[16]float64) {
	var half [4]lanes
	kernel.MatVec(half[:], g[:], e.vColumns[:])
	kernel.MatVec(dst[:], e.inverseT, half[:])
}

func (e expectations) StatisticsByParents(int, int) []branching.Statistics { return nil }
