// Package compiled is the model in the one form that the fast solvers read. They never see a named parameter.
//
// The model is reversible, so the rate from x to y in a class of rate r is
//
//	q(x,y) = r · S(x,y) · G(y)/G(x)
//
// with a symmetric coupling S, and with G² the stationary weight. In a helix G has a factor for each pair and
// for each stack.
package compiled

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/kernel"
	"rnamf/rnamodel"
)

// Chain is one site, or one pair with no neighbours.
type Chain struct {
	Coupling []float64 // S, by row
	Root     []float64 // G
	Classes  kernel.Lanes
}

// States returns the number of states.
func (c *Chain) States() int { return len(c.Root) }

// Rate returns q(x,y) in a class of rate 1. It is 0 if x is y.
func (c *Chain) Rate(x, y int) float64 { return c.Coupling[x*len(c.Root)+y] * c.Root[y] / c.Root[x] }

// Leaving returns the sum of the rates from x.
func (c *Chain) Leaving(x int) float64 {
	return floats.Dot(c.Coupling[x*len(c.Root):][:len(c.Root)], c.Root) / c.Root[x]
}

// Stationary returns the stationary law, G² scaled to sum to 1.
func (c *Chain) Stationary() []float64 {
	law := floats.MulTo(make([]float64, len(c.Root)), c.Root, c.Root)
	floats.Scale(1/floats.Sum(law), law)
	return law
}

// Compiler remembers rate classes, which are slow to find and which most parameters leave alone.
// The zero value is ready.
type Compiler struct {
	classes map[float64]kernel.Lanes // by alpha
}

func (c *Compiler) classesOf(m rnamodel.Substitution) kernel.Lanes {
	if m.Alpha == nil {
		return kernel.Splat(1)
	}
	classes, known := c.classes[*m.Alpha]
	if !known {
		if c.classes == nil {
			c.classes = map[float64]kernel.Lanes{}
		}
		classes = kernel.Lanes(m.Classes())
		c.classes[*m.Alpha] = classes
	}
	return classes
}

// Site compiles the model of one site.
func (c *Compiler) Site(m rnamodel.Substitution) *Chain {
	rates := m.SiteRates()
	chain := symmetrize(m.Stationary(), func(x int) []float64 { return rates[x][:] })
	chain.Classes = c.classesOf(m)
	return &chain
}

// symmetrize takes G = √weight and S(x,y) = q(x,y)·G(x)/G(y).
func symmetrize(weights []float64, ratesFrom func(x int) []float64) Chain {
	n := len(weights)
	chain := Chain{Coupling: make([]float64, n*n), Root: weights}
	for x, weight := range weights {
		chain.Root[x] = math.Sqrt(weight)
	}
	for x := range n {
		for y, rate := range ratesFrom(x)[:x] {
			coupling := rate * chain.Root[x] / chain.Root[y]
			chain.Coupling[x*n+y] = coupling
			chain.Coupling[y*n+x] = coupling
		}
	}
	return chain
}
