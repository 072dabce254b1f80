package optim

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/engine"
	"rnamf/rnamodel"
)

// leastStandInGain is the expected gain from which climbing the stand-in saves more than it costs.
const leastStandInGain = 1

// guessTop climbs a stand-in from a point, and returns where that leads, and how much higher. It returns nil where
// that would not help: near the top, where the stand-in is too rough.
func (p *Profile) guessTop(ctx context.Context, o *Objective, at *Point) (x []float64, gain float64, err error) {
	if _, gain := p.metric.Polish(at); gain < leastStandInGain {
		return nil, 0, nil
	}
	cheap, err := p.standIn(ctx, o, at)
	if err != nil {
		return nil, 0, unlessRefused(err)
	}
	best, _, err := cheap.Climb(ctx, at, p.metric, mostSteps, max(knotGain, SettledGain(at)))
	if err != nil {
		return nil, 0, err
	}
	return best.X, best.Value - at.Value, nil
}

func unlessRefused(err error) error {
	if errors.Is(err, ErrRefused) {
		return nil
	}
	return err
}

// standIn returns an objective that costs a fifteenth as much. It is the model without stacking, U,
// tilted to have the stacking model's value F and gradient at the point x₀:
//
//	U(x) + (F - U)(x₀) + ∇(F - U)(x₀)·step,  where the step from x₀ to x is measured along the ridge
func (p *Profile) standIn(ctx context.Context, o *Objective, at *Point) (*Objective, error) {
	cheap := *o
	cheap.Report = nil
	cheap.Through = func(ctx context.Context, request engine.Request) (*engine.Evaluation, error) {
		nearby := make([]rnamodel.Params, len(request.Nearby))
		for i, near := range request.Nearby {
			nearby[i] = p.offsets.WithS(near, 0)
		}
		request.Stems, request.Params, request.Nearby = engine.Unstacked, p.offsets.WithS(request.Params, 0), nearby
		return o.Evaluate(ctx, request)
	}
	plain, err := cheap.At(ctx, at.X)
	if err != nil {
		return nil, err
	}
	n, r := len(o.Free), p.metric.ridge
	tilt := floats.SubTo(make([]float64, len(at.X)), at.Gradient, plain.Gradient)
	ofParams := r.linear(tilt[:n])
	// What the ridge has turned since its own place is made up for in x itself.
	floats.Sub(tilt[:n], r.slopesOf(ofParams, at.X[:n]))
	added := func(x []float64) float64 { return ofParams(x) + floats.Dot(tilt, x) }
	level := at.Value - plain.Value - added(at.X)
	cheap.adjust = func(point *Point) {
		point.Value += level + added(point.X)
		floats.Add(point.Gradient, tilt)
		floats.Add(point.Gradient[:n], r.slopesOf(ofParams, point.X[:n]))
	}
	return &cheap, nil
}
