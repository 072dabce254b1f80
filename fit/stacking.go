package fit

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/engine"
	"rnamf/internal/search"
)

const (
	// firstS is where the profile is tried first. It is typical of real families.
	firstS = 0.15
	// knotGain is how much a knot may leave ungained. A Newton step's forecast makes up for most of that.
	knotGain  = 0.3
	mostKnots = 10
	mostSteps = 60
)

// stackingSearch goes on from the optimum and the curvature of the pair model, which is the case s = 0.
type stackingSearch struct {
	*problem
	state   *state
	profile profile
	limit   float64 // the highest s that can be solved
}

func (p *problem) fitStacking(ctx context.Context, s *state) error {
	w := &stackingSearch{problem: p, state: s, limit: maxS}
	if !p.sFree {
		return w.fitAtGivenS(ctx)
	}
	if err := w.traceProfile(ctx); err != nil {
		return err
	}
	top := w.peak()
	if top.s == 0 {
		s.warn("s is on its lower limit of 0: these data show no effect of stacking.")
	}
	if err := w.setInterval(ctx, top); err != nil {
		return err
	}
	return w.finish(ctx, w.objectiveAt(top.s), w.startAt(top.s))
}

func (w *stackingSearch) objectiveAt(s float64) *search.Objective {
	o := w.objective(engine.Stacked, w.state)
	o.Params.Stem.S = s
	return o
}

// startAt guesses the optimum at some s.
func (w *stackingSearch) startAt(s float64) []float64 {
	if len(w.profile) > 1 {
		return w.profile.placeAt(s)
	}
	o := w.objectiveAt(s)
	x := slices.Clone(w.state.Optimum.X)
	copy(x[:len(o.Free)], o.Encode(w.offsets.WithS(w.state.Params, s)))
	return x
}

func (w *stackingSearch) fitAtGivenS(ctx context.Context) error {
	o, x := w.objectiveAt(w.given.Stem.S), w.startAt(w.given.Stem.S)
	o.MostWork = max(o.MostWork, search.Work(o.ParamsAt(x), o.TreeAt(x))) // the user asked for this much
	return w.finish(ctx, o, x)
}

// traceProfile adds knots until the curve through them can be trusted at its top and at both ends of the interval.
func (w *stackingSearch) traceProfile(ctx context.Context) error {
	zero, err := w.objectiveAt(0).At(ctx, w.state.Optimum.X)
	if err != nil {
		return err
	}
	w.profile = profile{{value: zero.Value, slope: zero.SlopeInS, x: zero.X}}
	for tries := 0; tries < mostKnots; tries++ {
		s, needed := w.nextKnot()
		if !needed {
			break
		}
		if err := w.addKnot(ctx, s); errors.Is(err, search.ErrRefused) {
			below, _ := slices.BinarySearchFunc(w.profile, s, func(k knot, s float64) int { return int(math.Copysign(1, k.s-s)) })
			w.profile = w.profile[:below]
			w.limit = (w.profile.last().s + s) / 2
		} else if err != nil {
			return err
		}
	}
	w.limit = min(w.limit, reach(w.profile.last().s))
	return nil
}

// reach is how far past the last knot the profile is trusted.
func reach(s float64) float64 { return 1.1 * s }

func (w *stackingSearch) peak() peak {
	if len(w.profile) == 1 {
		return peak{value: w.profile[0].value}
	}
	return findPeak(w.profile.at, w.limit)
}

func (w *stackingSearch) nextKnot() (s float64, needed bool) {
	if len(w.profile) == 1 {
		return min(firstS, w.limit), true
	}
	top, last := w.peak(), w.profile.last().s
	if top.high > reach(last) {
		return min(top.high, 3*last), true
	}
	// A cubic follows the profile for a few standard errors from a knot.
	standardError := (top.high - top.s) / 2
	for _, s := range []float64{top.s, top.high, top.low} {
		if w.profile.distance(s) > 2.5*standardError && standardError > 0 {
			return s, true
		}
	}
	return 0, false
}

func (w *stackingSearch) addKnot(ctx context.Context, s float64) error {
	o := w.objectiveAt(s)
	start, err := o.At(ctx, w.startAt(s))
	if err != nil {
		return err
	}
	best, _, err := o.Climb(ctx, start, w.state.Metric, mostSteps, knotGain)
	if err != nil {
		return err
	}
	k := knot{s: s, value: best.Value, x: best.X}
	if x, gain := w.state.Metric.Polish(best); gain < knotGain {
		k.x = x
		k.value += gain
	}
	w.profile = w.profile.with(k)
	// Along the ridge of the other parameters the slope holds even where they are not quite at their best.
	const ds = 1e-3
	ridge := w.profile.placeAt(s - ds)
	floats.Sub(ridge, k.x)
	at := slices.IndexFunc(w.profile, func(k knot) bool { return k.s == s })
	w.profile[at].slope = best.SlopeInS - floats.Dot(ridge, best.Gradient)/ds
	return nil
}

func (w *stackingSearch) setInterval(ctx context.Context, top peak) error {
	result := &w.state.Result
	if top.high >= w.limit {
		w.state.warn("The data are too few to put an upper limit on s.")
		result.SInterval = &[2]float64{top.low, maxS}
		return nil
	}
	shrinkage, err := w.shrinkage(ctx, top)
	result.Shrinkage = shrinkage
	result.SInterval = &[2]float64{min(top.s, top.low/shrinkage), min(maxS, top.high/shrinkage)}
	return err
}

// finish climbs to the optimum at one s. It accepts that only at the value which it keeps under a tighter
// tolerance, since an optimiser would otherwise exploit any error of the integration.
func (w *stackingSearch) finish(ctx context.Context, o *search.Objective, x []float64) error {
	const tighter, mostChange = 30, 0.5
	start, err := o.At(ctx, x)
	if err != nil {
		return err
	}
	best, converged, err := o.Climb(ctx, start, w.state.Metric, 3*mostSteps, search.SettledGain)
	if err != nil {
		return err
	}
	o.Tolerance /= tighter
	again, err := o.Engine.Evaluate(ctx, o.Request(best.X))
	if err != nil {
		return err
	}
	converged = converged && again.Converged && math.Abs(again.LogLikelihood-best.LogLikelihood) < mostChange
	best.LogLikelihood = again.LogLikelihood
	w.accept(w.state, o, best, converged)
	return nil
}
