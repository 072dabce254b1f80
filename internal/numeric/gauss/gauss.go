// Package gauss is the four-point Gauss-Legendre rule on [0, 1], with interpolation through its nodes.
package gauss

import (
	"gonum.org/v1/gonum/integrate/quad"

	"rnamf/internal/numeric/kernel"
)

// Nodes ascend, and Weights sum to 1.
var Nodes, Weights = func() (nodes, weights kernel.Lanes) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	if nodes[0] > nodes[3] {
		nodes = kernel.Lanes{nodes[3], nodes[2], nodes[1], nodes[0]} // the weights are symmetric
	}
	return nodes, weights
}()

// Lagrange sets the weights that interpolate values given at points to the position x.
func Lagrange(weights, points []float64, x float64) {
	for i, p := range points {
		weights[i] = 1
		for j, other := range points {
			if j != i {
				weights[i] *= (x - other) / (p - other)
			}
		}
	}
}

// At returns the weights that interpolate values at the nodes to x.
func At(x float64) (weights kernel.Lanes) {
	Lagrange(weights[:], Nodes[:], x)
	return weights
}

// monomials holds, for each power of x - 1/2, the weights that give its coefficient.
var monomials = func() (m [4]kernel.Lanes) {
	for i := range Nodes {
		basis := kernel.Lanes{1}
		for j, other := range Nodes {
			if j != i {
				root, scale := other-0.5, 1/(Nodes[i]-other)
				basis = kernel.Lanes{-root * basis[0] * scale, (basis[0] - root*basis[1]) * scale, (basis[1] - root*basis[2]) * scale, (basis[2] - root*basis[3]) * scale}
			}
		}
		for power, c := range basis {
			m[power][i] = c
		}
	}
	return m
}()

// Cubic returns the coefficients, in powers of x - 1/2, of the cubic through values at the nodes.
func Cubic(values *kernel.Lanes) (c kernel.Lanes) {
	for power := range c {
		c[power] = kernel.Weigh(&monomials[power], values)
	}
	return c
}
