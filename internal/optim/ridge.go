package optim

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/parallel"
)

// ridge bends the steps of a search. Frequencies, costs and rates of the stems can stand in for each other along a
// ridge that is curved in x, and on much data so narrow that a straight step falls off it. In the logarithms f of the
// compiled rates it is straight. So a step Δ is corrected to move f as it would have to first order:
//
//	x′ = x + 2Δ - P·(f(x + Δ) - f(x)),  where P is the pseudo-inverse of ∂f/∂x at the place of the metric
//
// A nil ridge leaves steps straight.
type ridge struct {
	space   Space
	threads int
	weights []float64 // of each logarithm: about the root of how often the data show it
	shares  []float64 // of the pair's states
	inverse *mat.Dense
}

// leastRidgeChanges is the number of changes in the stems below which the ridge is wide enough for straight steps.
const leastRidgeChanges = 3000

func newRidge(o *Objective, x []float64) *ridge {
	n, pairs := len(o.Free), float64(o.Engine.Sites()-len(o.Engine.Loops))/2
	r := &ridge{space: o.Space, threads: o.Engine.Threads()}
	stem, exposure := r.compile(x), pairs*o.TreeAt(x).Length()
	r.shares = stem.Stationary()
	changes := 0.0
	for from, share := range r.shares {
		for to := range from {
			both := 2 * exposure * share * stem.Rate(from, to)
			changes += both
			r.weights = append(r.weights, math.Sqrt(both))
		}
		r.weights = append(r.weights, math.Sqrt(share*(4*pairs+2*exposure*stem.Leaving(from))))
	}
	if n == 0 || changes < leastRidgeChanges {
		return nil
	}
	size := len(r.weights) + n
	jacobian := mat.NewDense(size, n, nil)
	fd.Jacobian(jacobian, func(f, x []float64) { copy(f, r.features(x)) }, x[:n], nil)
	r.inverse = &mat.Dense{}
	if r.inverse.Solve(jacobian, mat.NewDiagDense(size, slices.Repeat([]float64{1}, size))) != nil {
		return nil
	}
	return r
}

func (r *ridge) compile(x []float64) *compiled.Stem {
	stem := r.space.ParamsAt(x).Stem
	stem.Alpha = nil // the classes are slow to find, and no part of the ridge
	return new(compiled.Compiler).Stem(stem)
}

// features ends with x itself, which settles the directions that leave the stems' rates as they are.
func (r *ridge) features(x []float64) []float64 {
	stem, mean := r.compile(x), 0.0
	for state, root := range stem.Root {
		mean += r.shares[state] * math.Log(root)
	}
	var f []float64
	for from, root := range stem.Root {
		for _, coupling := range stem.Coupling[from*stem.States():][:from] {
			f = append(f, math.Log(max(coupling, math.SmallestNonzeroFloat64)))
		}
		f = append(f, math.Log(root)-mean)
	}
	floats.Mul(f, r.weights)
	for _, coordinate := range x[:len(r.space.Free)] {
		f = append(f, math.Sqrt(leastCurvature)*coordinate)
	}
	return f
}

// bend returns where a step from x leads, given where it would if it were straight.
func (r *ridge) bend(x, straight []float64) []float64 {
	if r == nil {
		return straight
	}
	change, bent := r.features(straight), slices.Clone(straight)
	floats.Sub(change, r.features(x))
	for i := range r.space.Free {
		bent[i] += straight[i] - x[i] - floats.Dot(r.inverse.RawRowView(i), change)
	}
	return bent
}

// pull carries a gradient at the end of a bent step back to that of the straight one: 2g - (∂f/∂x)ᵀ·Pᵀ·g.
func (r *ridge) pull(straight, gradient []float64) []float64 {
	if r == nil {
		return gradient
	}
	n := len(r.space.Free)
	through := r.slopesOf(r.linear(gradient[:n]), straight[:n])
	pulled := slices.Clone(gradient)
	for i, slope := range through {
		pulled[i] += gradient[i] - slope
	}
	return pulled
}

// linear returns the function of x that is linear along the ridge, and has some slopes at the ridge's own place: gᵀ·P·f(x).
func (r *ridge) linear(slopes []float64) func(x []float64) float64 {
	var inFeatures mat.VecDense
	inFeatures.MulVec(r.inverse.T(), mat.NewVecDense(len(slopes), slopes))
	return func(x []float64) float64 { return floats.Dot(inFeatures.RawVector().Data, r.features(x)) }
}

// slopesOf takes forward differences. Each compiles a model, which is worth sharing out.
func (r *ridge) slopesOf(f func([]float64) float64, x []float64) []float64 {
	here, slopes := f(x), make([]float64, len(x))
	_ = parallel.Each(context.Background(), r.threads, len(x), func(_ context.Context, _, i int) error {
		near := slices.Clone(x)
		near[i] += fd.Forward.Step
		slopes[i] = (f(near) - here) / fd.Forward.Step
		return nil
	})
	return slopes
}
