// Package sites solves independent, reversible variables exactly, by pruning in the eigenbasis of their
// rate matrix: loop sites with 4 states, and base pairs without stacking with 16.
package sites

import (
	"math"
	"slices"
	"sync"

	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/solver/pruning"
	"rnamf/rnamodel"
	"rnamf/tree"
)

type lanes = kernel.Lanes

// Model is a chain on a tree, with the rate matrix Q = V Λ V⁻¹. Solvers may share one.
type Model struct {
	*compiled.Chain
	tree                     *tree.Tree
	states                   int
	stationary               []float64
	rates                    []float64 // Q by row, without its diagonal
	values                   []float64 // Λ, ascending
	repeated                 bool      // some eigenvalue is
	v, inverse, vT, inverseT []float64
	growth                   []lanes // exp(λrt) - 1, by branch and eigenvalue; this form keeps tiny branches accurate
	decay                    []lanes // λr, by eigenvalue
	rootward, tipward        bases
}

// bases is the way into the eigenbasis and back, as kernel.Carry takes it.
type bases struct{ into, back []lanes }

// splat lays a matrix out for the kernels, given its transpose by row.
func splat(transpose []float64) []lanes {
	matrix := make([]lanes, len(transpose))
	for cell, value := range transpose {
		matrix[cell] = kernel.Splat(value)
	}
	return matrix
}

// NewModel diagonalises a chain.
func NewModel(c *compiled.Chain, t *tree.Tree) (*Model, error) {
	spectrum, err := c.Diagonalize()
	if err != nil {
		return nil, err
	}
	n := c.States()
	square := func() []float64 { return make([]float64, n*n) }
	m := &Model{
		Chain: c, tree: t, states: n, stationary: c.Stationary(), values: spectrum.Values,
		rates: square(), v: spectrum.Vectors, inverse: spectrum.Inverse, vT: square(), inverseT: square(),
		growth: make([]lanes, len(t.Nodes)*n), decay: make([]lanes, n),
	}
	for i := 1; i < n; i++ {
		m.repeated = m.repeated || !m.distinct(i-1, i)
	}
	for x := range n {
		for i := range n {
			m.rates[x*n+i] = c.Rate(x, i)
			m.vT[i*n+x] = m.v[x*n+i]
			m.inverseT[x*n+i] = m.inverse[i*n+x]
		}
	}
	m.rootward = bases{splat(m.inverseT), splat(m.vT)}
	m.tipward = bases{splat(m.v), splat(m.inverse)}
	for i, value := range m.values {
		kernel.AddScaled(&m.decay[i], min(0, value), &m.Classes)
	}
	for b := 1; b < len(t.Nodes); b++ {
		m.setGrowth(m.growth[b*n:][:n], t.Nodes[b].Length)
	}
	return m, nil
}

func (m *Model) setGrowth(dst []lanes, time float64) { kernel.Growth(dst[:m.states], m.decay, time) }

func (m *Model) growthOn(branch int) []lanes { return m.growth[branch*m.states:][:m.states] }

// allowedStates returns for kernel.Gather the states that each set of bases allows. A pair has its 5' set in the high bits.
func allowedStates(states int) []lanes {
	if states == len(rnamodel.Bases) {
		return allowedBases()
	}
	return allowedPairs()
}

var (
	allowedBases = sync.OnceValue(func() []lanes { return allowedTable(len(rnamodel.Bases), 1<<4) })
	allowedPairs = sync.OnceValue(func() []lanes { return allowedTable(rnamodel.PairStates, 1<<8) })
)

func allowedTable(states, codes int) []lanes {
	table := slices.Repeat(one, states*codes)
	for code := range codes {
		five := rnamodel.BaseSet(code >> 4)
		if states == len(rnamodel.Bases) {
			five = rnamodel.AnyBase
		}
		pruning.ObservePair(table[code*states:][:states], five, rnamodel.BaseSet(code)&rnamodel.AnyBase)
	}
	return table
}

// distinct reports whether two eigenvalues are far enough apart to divide by their difference.
func (m *Model) distinct(i, j int) bool {
	return math.Abs(m.values[i]-m.values[j]) > -1e-7*m.values[0]
}

// fromEigenbasis replaces g with Σ V⁻¹(i,x)·g(i,j)·V(y,j), by x and y.
func (m *Model) fromEigenbasis(g []float64) {
	var half [16 * 16]float64
	m.multiplyAndTranspose(half[:], m.inverseT, g)
	m.multiplyAndTranspose(g, m.v, half[:])
}

// multiplyAndTranspose sets dst to (a·b)ᵀ, four columns of b at a time.
func (m *Model) multiplyAndTranspose(dst, a, b []float64) {
	n := m.states
	var columns, product [16]lanes
	for first := 0; first < n; first += 4 {
		for i := range n {
			columns[i] = lanes(b[i*n+first:])
		}
		kernel.MatVec(product[:n], a, columns[:n])
		for x := range n {
			for lane, value := range &product[x] {
				dst[(first+lane)*n+x] = value
			}
		}
	}
}
