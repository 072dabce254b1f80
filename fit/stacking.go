package fit

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"rnamf/branching"
	"rnamf/internal/solver/helix"
)

// profileDrop is half the 95% point of chi-squared with one degree of freedom.
const profileDrop = 1.9207

// knot is the profile of the bound at one s.
type knot struct{ s, value, slope float64 }

// fitStacking goes on from the optimum and the curvature of the pair model, which is the case s = 0.
func (f *fitter) fitStacking(ctx context.Context, flat *point, c *curvature) error {
	f.enter(stacking)
	n := len(c.columns)
	if len(f.free) == n {
		f.params.Stem.S = f.given.Stem.S
		f.limitWork()
		start, err := f.at(ctx, flat.x)
		if err != nil {
			return err
		}
		best, _, converged, err := f.maximize(ctx, start, c)
		if err != nil {
			return err
		}
		return f.confirm(ctx, best, converged)
	}
	f.limitWork()
	s := f.free[n]
	zero, err := f.at(ctx, slices.Insert(slices.Clone(flat.x), n, s.coordinate(0)))
	if err != nil {
		return err
	}
	column, err := f.slope(ctx, zero, 0.01, n)
	if err != nil {
		return err
	}
	c = c.with(column)
	best, converged := zero, f.result.Nested[pairs].Converged
	if zero.gradient[n] > 0 {
		if best, c, converged, err = f.maximize(ctx, zero, c); err != nil {
			return err
		}
	}
	if s.value(best.x[n]) < 1e-9 {
		best = zero
		f.warn("s is on its lower limit of 0: these data show no effect of stacking.")
	}
	if err := f.profile(ctx, zero, best, c); err != nil {
		return err
	}
	return f.confirm(ctx, best, converged)
}

// limitWork stops the search from wandering to rates that would take minutes to solve.
func (f *fitter) limitWork() {
	f.mostWork = 30*helix.NewModel(f.params.Stem).Fastest()*f.tree.Length() + 100*float64(len(f.tree.Nodes))
}

// confirm accepts a point only at the value that it keeps under a tighter tolerance. An optimiser would
// otherwise exploit any error of the integration.
func (f *fitter) confirm(ctx context.Context, best *point, converged bool) error {
	f.tolerance /= 30
	again, err := f.at(ctx, best.x)
	if err != nil {
		return err
	}
	f.accept(again, branching.LowerBound, converged && math.Abs(again.value-best.value) < 0.5)
	if last := &f.result.Nested[stacking]; last.Params.Stem.S < 1e-9 {
		last.Params.Stem.S = 0
	}
	return nil
}

// profile finds where the bound, maximised over all else, has dropped by profileDrop on each side of the
// best s. It refits near each end, and interpolates with the values and slopes found.
func (f *fitter) profile(ctx context.Context, zero, best *point, c *curvature) error {
	n := len(c.columns) - 1
	s := f.free[n]
	knotAt := func(p *point) knot {
		return knot{max(0, s.value(p.x[n])), p.value - best.value, p.gradient[n] / s.slope(p.x[n])}
	}
	top := knotAt(best)
	knots := []knot{knotAt(zero)}
	if best != zero {
		knots = append(knots, top)
	}
	// ridge is how the optimum of everything else follows s. Its own entry is the variance of s's coordinate.
	w, unit := c.whiten(), make([]float64, len(best.x))
	unit[n] = 1
	ridge := w.move(make([]float64, len(unit)), w.gradient(unit))
	reach := 2 * math.Sqrt(ridge[n]) * math.Abs(s.slope(best.x[n]))
	highest := best
	for _, side := range []float64{-1, 1} {
		from, distance := best, reach
		for range 5 {
			target := min(0.99*maxS, top.s+side*distance)
			if side < 0 && target < top.s/3 || side > 0 && target <= s.value(from.x[n]) {
				break // the knot at 0 serves, or the limit is reached
			}
			x := slices.Clone(from.x)
			floats.AddScaled(x, (s.coordinate(target)-x[n])/ridge[n], ridge)
			var err error
			if from, err = f.refitAt(ctx, x, w); errors.Is(err, branching.ErrTooLarge) {
				f.forget()
				break
			} else if err != nil {
				return err
			}
			k := knotAt(from)
			if side > 0 {
				highest = from
			}
			if knots = append(knots, k); k.value < -profileDrop {
				break
			}
			distance *= min(3, 1.2*math.Sqrt(profileDrop/max(-k.value, 1e-3)))
		}
	}
	ends, shrinkage := interval(knots, top.s), 1.0
	if ends[1] == maxS {
		f.warn("The data are too few to put an upper limit on s.")
	} else if upper := knotAt(highest); upper.slope < 0 {
		// The point above the estimate shows the bias more clearly. Its slope gives the profile's curvature.
		variance := 2 * -upper.value / (upper.slope * upper.slope)
		var err error
		if shrinkage, err = f.shrinkage(ctx, highest, ridge, variance); err != nil {
			return err
		}
	}
	f.result.Shrinkage, f.result.SInterval = shrinkage, &[2]float64{min(top.s, ends[0]/shrinkage), min(maxS, ends[1]/shrinkage)}
	return nil
}

// refitAt maximises over everything but s, which is the last parameter.
func (f *fitter) refitAt(ctx context.Context, x []float64, w *whitening) (*point, error) {
	start, err := f.at(ctx, x)
	if err != nil {
		return nil, err
	}
	best, _, err := f.climb(ctx, start, w.whitenFirst(len(w.columns)-1), 30, 5*settledGain)
	return best, err
}

func interval(knots []knot, best float64) [2]float64 {
	slices.SortFunc(knots, func(a, b knot) int { return cmp.Compare(a.s, b.s) })
	knots = slices.CompactFunc(knots, func(a, b knot) bool { return math.Abs(a.s-b.s) < 1e-9 })
	ends := [2]float64{0, maxS}
	if len(knots) < 2 {
		return ends
	}
	var at, values, slopes []float64
	for _, k := range knots {
		at, values, slopes = append(at, k.s), append(values, k.value), append(slopes, k.slope)
	}
	var curve interp.PiecewiseCubic
	curve.FitWithDerivatives(at, values, slopes)
	for i, side := range []float64{-1, 1} {
		for s := best; s >= 0 && s <= at[len(at)-1]; s += side * 1e-4 {
			if curve.Predict(s) < -profileDrop {
				ends[i] = s
				break
			}
		}
	}
	return ends
}
