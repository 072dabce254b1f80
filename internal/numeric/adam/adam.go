// Package adam is the optimiser of Kingma and Ba (2015), which scales each slope by its own recent size.
package adam

import "math"

// Optimizer remembers the recent slopes.
type Optimizer struct {
	mean, square []float64
	steps        float64
}

// New takes the number of weights.
func New(size int) *Optimizer {
	return &Optimizer{mean: make([]float64, size), square: make([]float64, size)}
}

// Step moves x against the gradient, each weight by about the rate.
func (a *Optimizer) Step(x, gradient []float64, rate float64) {
	const keepMean, keepSquare = 0.9, 0.999
	const leastSize = 1e-3 // which keeps the weights that are seldom used near their start
	a.steps++
	meanBias, squareBias := 1-math.Pow(keepMean, a.steps), 1-math.Pow(keepSquare, a.steps)
	for k, slope := range gradient {
		a.mean[k] += (1 - keepMean) * (slope - a.mean[k])
		a.square[k] += (1 - keepSquare) * (slope*slope - a.square[k])
		x[k] -= rate * a.mean[k] / meanBias / (math.Sqrt(a.square[k]/squareBias) + leastSize)
	}
}
