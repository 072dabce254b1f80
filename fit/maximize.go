package fit

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"rnamf/branching"
)

// settledGain is the gain in log-likelihood, made or still expected, below which a search stops.
const settledGain = 0.01

// settling stops a search when the gradient promises little, or several steps have given little.
type settling struct {
	values  []float64
	gain    float64
	settled bool
}

func (s *settling) Init(int) {}

func (s *settling) Converged(at *optimize.Location) optimize.Status {
	const window = 4
	s.values = append(s.values, at.F)
	n := len(s.values)
	if s.settled = floats.Dot(at.Gradient, at.Gradient)/2 < s.gain/2 || n > window && s.values[n-1-window]-at.F < s.gain; s.settled {
		return optimize.FunctionConvergence
	}
	return optimize.NotTerminated
}

// climb runs L-BFGS in whitened coordinates, and returns the best point that it saw.
func (o *objective) climb(ctx context.Context, start *point, w *whitening, steps int, gain float64) (best *point, settled bool, err error) {
	if len(start.x) == 0 {
		return start, true, nil
	}
	best, last, lastZ := start, start, make([]float64, len(start.x))
	visit := func(z []float64) {
		if err != nil || slices.Equal(z, lastZ) {
			return
		}
		copy(lastZ, z)
		if last, err = o.at(ctx, w.move(start.x, z)); errors.Is(err, branching.ErrTooLarge) || errors.Is(err, branching.ErrImpossible) {
			err = nil // the step went too far, and the line search will shorten it
			o.forget()
		}
		if last == nil || floats.HasNaN(last.gradient) {
			last = &point{gradient: make([]float64, len(z)), value: math.Inf(-1)}
		} else if last.value > best.value {
			best = last
		}
	}
	stop := &settling{gain: gain}
	// A line search that fails has met the noise of the bound. What was reached stands, so its error is no failure.
	_, _ = optimize.Minimize(optimize.Problem{
		Func: func(z []float64) float64 {
			visit(z)
			return -last.value
		},
		Grad: func(gradient, z []float64) {
			visit(z)
			floats.ScaleTo(gradient, -1, w.gradient(last.gradient))
		},
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, err },
	}, slices.Clone(lastZ), &optimize.Settings{Converger: stop, MajorIterations: steps, FuncEvaluations: 2*steps + 10}, &optimize.LBFGS{Store: 30})
	return best, stop.settled || best.value-start.value < gain, err
}

// maximize climbs in rounds, measuring the curvature afresh for each. It returns the last curvature too.
// With a curvature to start from, a first round that settles is trusted.
func (o *objective) maximize(ctx context.Context, at *point, c *curvature) (*point, *curvature, bool, error) {
	const rounds = 12
	for round := range rounds {
		given, steps := round == 0 && c != nil, 60
		var err error
		if !given {
			if c, err = o.measureCurvature(ctx, at); err != nil {
				return nil, nil, false, err
			}
		}
		if round == 0 && !given {
			steps = 12 // curvature far from the optimum soon goes stale
		}
		best, settled, err := o.climb(ctx, at, c.whiten(), steps, settledGain)
		if err != nil {
			return nil, nil, false, err
		}
		if settled && (given || best.value-at.value < 100*settledGain) {
			return best, c, true, nil
		}
		at = best
	}
	return at, c, false, nil
}
