package fit

import (
	"context"
	"math"

	"rnamf/internal/engine"
	"rnamf/internal/optim"
	"rnamf/internal/rfam"
)

// fitStacking estimates s, tests it, and fits all else to it.
func (p *problem) fitStacking(ctx context.Context, s *state) error {
	stacked, err := p.objective(engine.Stacked, s)
	if err != nil {
		return err
	}
	profile := optim.NewProfile(stacked, s.Optimum, s.Metric, p.offsets)
	if !p.sFree {
		return p.fitAtGivenS(ctx, s, profile)
	}
	if err := profile.Trace(ctx); err != nil {
		return err
	}
	fitted := p.estimateS(s, profile)
	o, x := profile.Start(fitted)
	o.MostWork = max(o.MostWork, optim.Work(o.ParamsAt(x), o.TreeAt(x))/2) // so that the start is never refused
	if err := p.finish(ctx, s, o, x); err != nil {
		return err
	}
	s.setRefined(profile.BoundGap(fitted))
	return nil
}

// estimateS fills in the estimate of s, its interval and its test, and returns the s that the parameters take.
// The prior on s moves only the estimates.
func (p *problem) estimateS(s *state, profile *optim.Profile) (fitted float64) {
	mode := func(curve func(float64) float64) float64 {
		if p.Prior == NoPrior {
			return profile.Peak(curve).S
		}
		return profile.Peak(func(s float64) float64 { return curve(s) + rfam.Learned().S.LogDensity(s) }).S
	}
	result, top := &s.Result, profile.Peak(profile.Refined)
	result.SEstimate = mode(profile.Refined)
	fitted = result.SEstimate
	if p.Model != General {
		fitted = mode(profile.Bound)
	}
	if fitted > 0 && result.SEstimate > 0 {
		result.Shrinkage = fitted / result.SEstimate
	}
	if result.SEstimate == 0 {
		s.warn("s is on its lower limit of 0: these data show no effect of stacking.")
	}
	if !profile.IsUpperLimit(top.High) {
		s.warn("The data are too few to put an upper limit on s.")
		top.High = optim.MaxS
	}
	result.SInterval = &[2]float64{top.Low, top.High}
	result.StackingStatistic = 2 * (top.Value - profile.Refined(0))
	return fitted
}

func (p *problem) fitAtGivenS(ctx context.Context, s *state, profile *optim.Profile) error {
	flat := s.Optimum
	o, x := profile.Start(p.given.Stem.S)
	o.MostWork = max(o.MostWork, optim.Work(o.ParamsAt(x), o.TreeAt(x))) // the user asked for this much
	if err := p.finish(ctx, s, o, x); err != nil {
		return err
	}
	refined, err := o.Refine(ctx, s.Optimum.X)
	if err != nil {
		return err
	}
	shortfall, err := profile.Shortfall(ctx, o, s.Optimum, refined.BoundGap)
	if err != nil {
		return err
	}
	s.setRefined(refined.BoundGap)
	s.Result.SEstimate = p.given.Stem.S
	s.Result.StackingStatistic = 2 * (s.Optimum.Value + refined.BoundGap + shortfall - flat.Value)
	return nil
}

func (s *state) setRefined(gap float64) {
	s.Result.Refined += gap
	s.Result.Nested[len(s.Result.Nested)-1] = s.Result.Estimate
}

// finish climbs to the optimum at one s. It accepts that only at the value which it keeps under a tighter
// tolerance, since an optimiser would otherwise exploit any error of the integration.
func (p *problem) finish(ctx context.Context, s *state, o *optim.Objective, x []float64) error {
	const tighter, mostChange, mostSteps = 30, 0.5, 200
	start, err := o.At(ctx, x)
	if err != nil {
		return err
	}
	best, converged, err := o.Climb(ctx, start, s.Metric, mostSteps, optim.SettledGain(start))
	if err != nil {
		return err
	}
	tight := *o
	tight.Tolerance /= tighter
	again, err := o.Evaluate(ctx, tight.Request(best.X))
	if err != nil {
		return err
	}
	converged = converged && again.Converged && math.Abs(again.LogLikelihood-best.LogLikelihood) < mostChange
	best.Value += again.LogLikelihood - best.LogLikelihood
	best.LogLikelihood = again.LogLikelihood
	p.accept(s, o, best, converged)
	return nil
}
