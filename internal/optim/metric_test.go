package optim

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rnamf/internal/fixture"
)

// someMetric has two parameters and three lengths.
func someMetric() *Metric {
	block := mat.NewSymDense(3, []float64{400, 50, -30, 50, 200, 20, -30, 20, 300})
	return &Metric{Basis: inverseRoot(block), Stretch: []float64{0.1, 0.3, 0.2}, Spread: []float64{0.05, 0.02, 0.08}}
}

func TestTheBasisInvertsTheCurvature(t *testing.T) {
	m := &Metric{Basis: inverseRoot(mat.NewSymDense(2, []float64{200, 100, 100, 300}))}
	fixture.Near(t, "the variance of the first", m.variance([]float64{1, 0}), 300./50_000, 1e-12)
	fixture.Near(t, "the variance of the sum", m.variance([]float64{1, 1}), (300.+200-200)/50_000, 1e-12)
	fixture.Near(t, "the cheapest move of the first", m.cheapestMove([]float64{1, 1})[0], 2./3, 1e-12)
	flat := &Metric{Basis: inverseRoot(mat.NewSymDense(1, nil))}
	fixture.Near(t, "the variance without data", flat.variance([]float64{1}), 1./leastCurvature, 1e-12)
}

func TestWhitenIsTheTransposeOfMove(t *testing.T) {
	m, z, gradient := someMetric(), []float64{1, -2, 0.5, 3, 1, -1}, []float64{2, 1, -1, 0.3, 4}
	m.learn([]secant{{[]float64{1, 0, 2, 1, 0, -1}, []float64{2, 1, 3, 0, 1, -1}}})
	fixture.Near(t, "gᵀ·W·z", floats.Dot(m.whiten(gradient), z), floats.Dot(gradient, m.move(z)), 1e-12)

	onlyScales := slices.Concat([]float64{0, 0, 0}, floats.DivTo(make([]float64, 3), m.Stretch, m.Spread))
	fixture.Near(t, "the lengths' own move along the stretch", floats.Norm(someMetric().move(onlyScales), 2), 0, 1e-12)
}

// BFGS on conjugate steps ends with the inverse Hessian, so a Newton step then lands on the top of a quadratic.
func TestLearnedStepsGiveTheNewtonStep(t *testing.T) {
	hessian := mat.NewSymDense(2, []float64{4, 1, 1, 3})
	m := &Metric{Basis: [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}
	m.learn([]secant{
		{step: []float64{2, 0, 0}, fall: []float64{8, 2, 0}},
		{step: []float64{-1, 4, 0}, fall: []float64{0, 11, 0}},
	})
	from := mat.NewVecDense(2, []float64{0.7, -1.2})
	var gradient mat.VecDense
	gradient.MulVec(hessian, from)
	gradient.ScaleVec(-1, &gradient)
	x, gain := m.Polish(&Point{X: from.RawVector().Data, Gradient: gradient.RawVector().Data})
	fixture.Near(t, "the distance from the top", floats.Norm(x, 2), 0, 1e-12)
	fixture.Near(t, "the gain", gain, mat.Inner(from, hessian, from)/2, 1e-12)
}

func TestBendingIsTheCurvatureOfAStraightLine(t *testing.T) {
	line := func(x float64) float64 { return -7 * math.Pow(math.Sin(x), 2) }
	want := -fd.Derivative(line, 0.2, &fd.Settings{Formula: fd.Central2nd})
	fixture.Near(t, "the bending", bending(0.2, fd.Derivative(line, 0.2, central)), want, 1e-4)
}
