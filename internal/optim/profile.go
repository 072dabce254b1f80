package optim

import (
	"context"
	"errors"
	"slices"
)

// MaxS is the upper limit of a fitted s.
const MaxS = 1.0

const (
	// firstS is where the profile is tried first. It is typical of real families.
	firstS = 0.15
	// knotGain is how much a knot may leave ungained. A Newton step's forecast makes up for most of that.
	knotGain = 0.3
	// farthestExtrapolation is how far past the last knot the profile is trusted, as a multiple of its s.
	farthestExtrapolation = 1.15
	mostKnots             = 10
	mostSteps             = 60
)

// Profile is the stacking model's objective as a function of s, with all else at its best.
type Profile struct {
	objective Objective
	flat      *Point // the optimum without stacking
	metric    *Metric
	offsets   Offsets
	knots     knots
	limit     float64 // the highest s that can be solved

	changeSlopes []float64 // as slopesOfChange gives them at s = 0
}

// NewProfile goes on from the optimum and the curvature of the pair model, which is the case s = 0.
// It teaches the metric as it goes.
func NewProfile(stacked *Objective, flat *Point, metric *Metric, offsets Offsets) *Profile {
	metric.ridge = newRidge(stacked, flat.X) // which a checkpoint does not keep
	return &Profile{
		objective: *stacked, flat: flat, metric: metric, offsets: offsets, limit: MaxS,
		changeSlopes: stacked.slopesOfChange(flat.X),
	}
}

// Start returns the objective at some s, and a guess at its optimum.
func (p *Profile) Start(s float64) (*Objective, []float64) {
	o := p.objective
	o.Params.Stem.S = s
	if len(p.knots) > 1 {
		return &o, p.knots.placeAt(s)
	}
	x := slices.Clone(p.flat.X)
	if s > 0 {
		copy(x[:len(o.Free)], o.Encode(p.offsets.WithS(p.objective.ParamsAt(x), s)))
	}
	return &o, x
}

// Trace adds knots until the curve through them can be trusted at its top and at both ends of the interval.
func (p *Profile) Trace(ctx context.Context) error {
	o, x := p.Start(0)
	zero, err := o.At(ctx, x)
	if err != nil {
		return err
	}
	p.knots = knots{{value: zero.Value, slope: zero.SlopeInS, x: x}}
	for range mostKnots {
		s, needed := p.nextKnot()
		if !needed {
			break
		}
		if err := p.addKnot(ctx, s); errors.Is(err, ErrRefused) {
			p.knots = p.knots[:p.knots.rank(s)]
			p.limit = (p.knots.last().s + s) / 2
		} else if err != nil {
			return err
		}
	}
	p.limit = min(p.limit, farthestExtrapolation*p.knots.last().s)
	return nil
}

// Bound returns the profile of the bound.
func (p *Profile) Bound(s float64) float64 {
	if len(p.knots) == 1 {
		return p.knots[0].value
	}
	return p.knots.bound(s)
}

// BoundGap returns the bound's gap where the other parameters maximise the bound.
func (p *Profile) BoundGap(s float64) float64 {
	if len(p.knots) == 1 {
		return 0
	}
	return p.knots.square(s, func(k knot) float64 { return k.boundGap })
}

// Refined returns the profile of the refined likelihood: the bound's, with its gap and the Shortfall added.
func (p *Profile) Refined(s float64) float64 {
	if len(p.knots) == 1 {
		return p.knots[0].value
	}
	return p.knots.bound(s) + p.knots.square(s, func(k knot) float64 { return k.boundGap + k.shortfall })
}

// Limit returns the highest s that the profile covers.
func (p *Profile) Limit() float64 { return p.limit }

// Peak returns the top of a curve, over the range that the profile covers.
func (p *Profile) Peak(curve func(s float64) float64) Peak { return findPeak(curve, p.limit) }

// IsUpperLimit reports whether the data put the upper end of an interval where it is, and not the limits on s or
// work, nor the error of the profile itself.
func (p *Profile) IsUpperLimit(s float64) bool {
	if len(p.knots) == 1 || s >= p.limit {
		return false
	}
	_, right := p.knots.around(s)
	return !right.heldBack && (p.metric.variance(p.changeSlopes) < vagueChange || p.BoundGap(s) < ProfileDrop/2)
}

// vagueChange is the variance of the logarithm of the stems' change at which the data hold about four substitutions.
// With so little read, a fall in the profile beside a large gap is the error of the approximation.
const vagueChange = 0.25

func (p *Profile) nextKnot() (s float64, needed bool) {
	if len(p.knots) == 1 {
		return min(firstS, p.limit), true
	}
	top, last := p.Peak(p.Refined), p.knots.last()
	if top.High > farthestExtrapolation*last.s {
		return min(top.High, 3*last.s), true
	}
	// A cubic follows the profile for a few standard errors from a knot.
	standardError := (top.High - top.S) / 2
	for _, s := range []float64{top.S, top.High, top.Low} {
		if s < last.s && standardError > 0 && p.knots.distance(s) > 2.5*standardError {
			return s, true
		}
	}
	return 0, false
}
