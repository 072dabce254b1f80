package optim

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
)

const (
	// leastShortfall is the smallest that is worth another evaluation.
	leastShortfall = 0.03
	// leastShare is the smallest as a share of the gain over s = 0. That would move the estimate by about 1%.
	leastShare = 0.005
	// longestProbe is in the logarithm of the stems' change.
	longestProbe = 0.6
)

// Shortfall returns how far the refined objective at the bound's optimum lies below its own, given the gap there.
//
// Parameters that maximise the bound give up likelihood for a smaller gap, mostly by slowing the stems. The gap is
// about in proportion to the stems' change, so the refined optimum is about gap·Var(ln change) further on in ln change.
// One evaluation there gives the gap's slope and the objective's curvature on that line, and so the top:
//
//	gain(h) = slope·h - curvature·h²/2
func (p *Profile) Shortfall(ctx context.Context, o *Objective, best *Point, gap float64) (float64, error) {
	variance := p.metric.variance(p.changeSlopes)
	expected := gap * gap * variance / 2
	if expected < max(leastShortfall, leastShare*(best.Value+gap-p.flat.Value)) {
		return expected, nil
	}
	probe, move := min(gap*variance, longestProbe), p.metric.cheapestMove(p.changeSlopes)
	there, err := o.At(ctx, floats.AddScaledTo(make([]float64, len(move)), best.X, probe, move))
	if errors.Is(err, ErrRefused) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	refined, err := o.Refine(ctx, there.X)
	if err != nil {
		return 0, err
	}
	// The bound's own slope is left out of the gain, since a knot's value already allows for it.
	ownSlope := floats.Dot(best.Gradient, move)
	curvature := 2 * (best.Value + ownSlope*probe - there.Value) / (probe * probe)
	return topOfParabola((refined.BoundGap-gap)/probe, curvature, 2*probe), nil
}

// topOfParabola returns the most that slope·h - curvature·h²/2 reaches, with h at most some way from 0.
func topOfParabola(slope, curvature, farthest float64) float64 {
	slope, h := math.Abs(slope), farthest
	if curvature > 0 {
		h = min(farthest, slope/curvature)
	}
	return slope*h - max(0, curvature)*h*h/2
}

// slopesOfChange returns those of ln(the stems' mean rate · the tree's length), in the parameters and ln(length).
func (o *Objective) slopesOfChange(x []float64) []float64 {
	n := len(o.Free)
	slopes := make([]float64, n+1)
	if n > 0 {
		fd.Gradient(slopes[:n], func(x []float64) float64 {
			params := o.ParamsAt(x)
			params.Loop.Rate = 0
			return math.Log(o.Engine.MeanRate(params))
		}, x[:n], nil)
	}
	if o.Lengths != nil {
		slopes[n] = 1
	}
	return slopes
}
