package optim

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rnamf/branching"
	"rnamf/internal/engine"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Objective is one model of a family, as a function on a space.
type Objective struct {
	Space
	Engine *engine.Engine
	// Through, if set, stands in for the engine's Evaluate.
	Through     Evaluator
	Stems       engine.Stems
	Tolerance   float64
	Prior       *Prior       // nil for none
	LengthPrior *LengthPrior // nil for none, and if the lengths are fixed
	RatePrior   *RatePrior   // nil for none, and if there are no parts
	// MostWork, if positive, is where a penalty on the fastest rate times the tree's length sets in.
	MostWork float64
	// Report, if set, is called with the log-likelihood after each evaluation.
	Report func(logLikelihood float64)

	adjust func(*Point) // if set, has the last word on each point
}

// Point is a place with what is known of the objective there.
type Point struct {
	X, Gradient   []float64
	Value         float64 // the log-likelihood or its bound, plus the logarithm of any prior, less any penalty
	LogLikelihood float64
	SlopeInS      float64 // of Value
	HeldBack      bool    // by the penalty on work

	boundGap          float64       // if it was asked for
	information       *mat.SymDense // in the parameters' coordinates and the logarithm of the tree's length
	lengthInformation []float64     // in the logarithm of each branch length
}

// ErrRefused marks a place that a search must keep away from.
var ErrRefused = errors.New("the model cannot be solved here")

const (
	// step is how far the parameters are moved to differentiate the compiled model.
	step = 1e-7
	// mostSweeps is many times what a helix needs at any sensible point.
	mostSweeps = 60
)

// place is parameters and lengths, with parameters a step away in each coordinate and last in s.
type place struct {
	params rnamodel.Params
	tree   *tree.Tree
	nearby []rnamodel.Params
}

func (o *Objective) placeOf(x []float64) place {
	p := place{params: o.ParamsAt(x), tree: o.TreeAt(x)}
	for i := range o.Free {
		near := p.params.Clone()
		o.Free[i].Move(&near, o.Free[i].value(x[i]+step))
		p.nearby = append(p.nearby, near)
	}
	near := p.params.Clone()
	near.Stem.S += step
	p.nearby = append(p.nearby, near)
	return p
}

// Request returns the request for the value alone at x.
func (o *Objective) Request(x []float64) engine.Request { return o.request(x, false) }

func (o *Objective) request(x []float64, withGap bool) engine.Request {
	return engine.Request{
		Params: o.ParamsAt(x), Tree: o.TreeAt(x), Stems: o.Stems,
		Solver: engine.PairMeanField{MeanField: engine.MeanField{Tolerance: o.Tolerance, MaxSweeps: mostSweeps}, Refine: withGap},
	}
}

// Evaluate serves a request.
func (o *Objective) Evaluate(ctx context.Context, request engine.Request) (*engine.Evaluation, error) {
	if o.Through != nil {
		return o.Through(ctx, request)
	}
	return o.Engine.Evaluate(ctx, request)
}

// Refine returns the bound at x with an estimate of its gap.
func (o *Objective) Refine(ctx context.Context, x []float64) (*engine.Evaluation, error) {
	return o.Evaluate(ctx, o.request(x, true))
}

// At evaluates the objective, at the folded form of x. The error is ErrRefused where that is too costly, impossible or does not converge.
func (o *Objective) At(ctx context.Context, x []float64) (*Point, error) { return o.at(ctx, x, false) }

func (o *Objective) at(ctx context.Context, x []float64, withGap bool) (*Point, error) {
	x, _ = fold(x)
	at := o.placeOf(x)
	if err := o.refuseCostly(at); err != nil {
		return nil, err
	}
	request := o.request(x, withGap)
	request.Gradient = true
	request.Nearby = at.nearby
	e, err := o.Evaluate(ctx, request)
	switch {
	case errors.Is(err, branching.ErrTooLarge) || errors.Is(err, branching.ErrImpossible):
		return nil, fmt.Errorf("%w: %w", ErrRefused, err)
	case err != nil:
		return nil, err
	case !e.Converged:
		return nil, fmt.Errorf("%w: mean field does not converge", ErrRefused)
	}
	if o.Report != nil {
		o.Report(e.LogLikelihood)
	}
	p := &Point{X: x, Value: e.LogLikelihood, LogLikelihood: e.LogLikelihood, boundGap: e.BoundGap}
	o.penalize(p, at, e.Gradient)
	o.setGradient(p, at, e.Gradient)
	if o.adjust != nil {
		o.adjust(p)
	}
	if sum := p.Value + floats.Sum(p.Gradient); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, fmt.Errorf("%w: the numbers overflow", ErrRefused)
	}
	return p, nil
}

// setGradient carries the derivatives over to the coordinates of the space.
func (o *Objective) setGradient(p *Point, at place, g *engine.Gradient) {
	n := len(o.Free)
	p.Gradient = make([]float64, len(p.X))
	floats.ScaleTo(p.Gradient[:n], 1/step, g.Toward[:n])
	p.SlopeInS = g.Toward[n] / step
	for i := n; i < len(p.X); i++ {
		branch := i - n + 1
		p.Gradient[i] = g.ByLogLength[branch] / at.tree.Nodes[branch].Length * o.Lengths.slope(p.X[i])
	}
	// The information loses its row for s, and keeps the last one, for the tree's length.
	p.information = mat.NewSymDense(n+1, nil)
	for i := range n {
		for j := range i + 1 {
			p.information.SetSym(i, j, g.Information.At(i, j)/(step*step))
		}
		p.information.SetSym(i, n, g.Information.At(i, n+1)/step)
	}
	p.information.SetSym(n, n, g.Information.At(n+1, n+1))
	p.lengthInformation = g.LengthInformation
}
