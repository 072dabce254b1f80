// Package sites solves independent, reversible variables exactly, by pruning in the eigenbasis of their
// rate matrix: loop sites with 4 states, and base pairs without stacking with 16.
package sites

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"rnamf/internal/numeric/kernel"
	"rnamf/internal/solver/pruning"
	"rnamf/rnamodel"
	"rnamf/tree"
)

type lanes = kernel.Lanes

// Chain is a reversible Markov chain with four rate classes.
type Chain struct {
	Rates      []float64 // by row, with the diagonal that makes each sum to 0
	Stationary []float64
	Classes    lanes
}

func newChain(stationary []float64, classes lanes, row func(x int) []float64) Chain {
	c := Chain{Classes: classes}
	total := 0.0
	for x, weight := range stationary {
		total += weight
		c.Rates = append(c.Rates, row(x)...)
		for _, rate := range row(x) {
			c.Rates[x*len(stationary)+x] -= rate
		}
	}
	for _, weight := range stationary {
		c.Stationary = append(c.Stationary, weight/total)
	}
	return c
}

// SiteChain returns the chain of an unpaired site. classes must be those of m.
func SiteChain(m rnamodel.Substitution, classes lanes) Chain {
	rates := m.SiteRates()
	return newChain(m.Stationary(), classes, func(x int) []float64 { return rates[x][:] })
}

// PairChain returns the chain of a pair with no neighbours. classes must be those of m.
func PairChain(m rnamodel.Stem, classes lanes) Chain {
	rates := m.PairRates(rnamodel.Mismatch, rnamodel.Mismatch)
	return newChain(m.PairWeights(), classes, func(x int) []float64 { return rates[x][:] })
}

// Model is a chain on a tree, with Rates = V Λ V⁻¹. Solvers may share one.
type Model struct {
	Chain
	tree                     *tree.Tree
	states                   int
	values                   []float64
	repeated                 bool // some eigenvalue is
	v, inverse, vT, inverseT []float64
	growth                   []lanes // exp(λrt) - 1, by branch and eigenvalue; this form keeps tiny branches accurate
}

// NewModel diagonalises a chain.
func NewModel(c Chain, t *tree.Tree) (*Model, error) {
	n := len(c.Stationary)
	symmetric := mat.NewSymDense(n, nil)
	for x := range n {
		for y := x; y < n; y++ {
			symmetric.SetSym(x, y, c.Rates[x*n+y]*math.Sqrt(c.Stationary[x]/c.Stationary[y]))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(symmetric, true) {
		return nil, errors.New("the rate matrix cannot be diagonalised; make the parameters less extreme")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	m := &Model{Chain: c, tree: t, states: n, values: eigen.Values(nil), growth: make([]lanes, len(t.Nodes)*n)}
	m.values[n-1] = 0 // it is, but for rounding
	for i := 1; i < n; i++ {
		m.repeated = m.repeated || !m.distinct(i-1, i)
	}
	m.v, m.inverse, m.vT, m.inverseT = make([]float64, n*n), make([]float64, n*n), make([]float64, n*n), make([]float64, n*n)
	for x := range n {
		root := math.Sqrt(c.Stationary[x])
		for i := range n {
			m.v[x*n+i], m.inverse[i*n+x] = vectors.At(x, i)/root, vectors.At(x, i)*root
			m.vT[i*n+x], m.inverseT[x*n+i] = m.v[x*n+i], m.inverse[i*n+x]
		}
	}
	for b := 1; b < len(t.Nodes); b++ {
		m.setGrowth(m.growth[b*n:][:n], t.Nodes[b].Length)
	}
	return m, nil
}

// NewLoopModel is NewModel for the loop sites.
func NewLoopModel(m rnamodel.Substitution, t *tree.Tree) (*Model, error) {
	return NewModel(SiteChain(m, pruning.Classes(m.Classes())), t)
}

func (m *Model) setGrowth(dst []lanes, time float64) {
	for i, value := range m.values {
		for c, rate := range m.Classes {
			dst[i][c] = math.Expm1(value * rate * time)
		}
	}
}

// distinct reports whether two eigenvalues are far enough apart to divide by their difference.
func (m *Model) distinct(i, j int) bool {
	return math.Abs(m.values[i]-m.values[j]) > -1e-7*m.values[0]
}

// fromEigenbasis sets dst[x][y] to the sum of V⁻¹[i][x] · g[i][j] · V[y][j], using half as scratch.
func (m *Model) fromEigenbasis(dst, half, g []lanes) {
	n := m.states
	for i := range n {
		kernel.MatVec(half[i*n:][:n], m.v, g[i*n:][:n])
	}
	for y := range n {
		for i := range n {
			g[i] = half[i*n+y]
		}
		kernel.MatVec(g[n:2*n], m.inverseT, g[:n])
		for x := range n {
			dst[x*n+y] = g[n+x]
		}
	}
}
