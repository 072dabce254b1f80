package optim

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// farOff is how many standard errors from the top a first knot serves only to aim the next.
	farOff = 6
	// lastStepGain is the most that a knot's last step is expected to gain, as a multiple of what it may leave.
	lastStepGain = 6
	// standInReach is the same for a guess of the stand-in's.
	standInReach = 12
	// A knot takes its gap from another by the law of s² if that is within this factor in s, and has shown a gain over
	// s = 0 of at least decisiveGain. The law errs by a few percent there, which moves s by under a fifth of its standard error.
	nearFactor   = 1.4
	decisiveGain = 25
)

// hasMuchData reports whether evaluations are costly, and the profile so regular that some can be spared.
func (p *Profile) hasMuchData() bool { return p.metric.ridge != nil }

func (p *Profile) addKnot(ctx context.Context, s float64) error {
	o, start, err := p.startKnot(ctx, s)
	if err != nil {
		return err
	}
	s = o.Params.Stem.S
	other, canBorrow := p.gapLender(s)
	allowed := max(knotGain, SettledGain(start))
	var best *Point
	switch {
	case canBorrow:
		best, _, err = o.Climb(ctx, start, p.metric, mostSteps, allowed)
	case p.hasMuchData():
		best, err = p.climbQuicklyToGap(ctx, o, start, allowed)
	default:
		best, err = p.climbToGap(ctx, o, start, nil, allowed)
	}
	if err != nil {
		return err
	}
	k := p.knotAt(s, best, allowed)
	if canBorrow {
		square := s * s / (other.s * other.s)
		k.boundGap = other.boundGap * square
		k.shortfall = other.shortfall * square * square
	} else {
		k.boundGap, k.isMeasured = best.boundGap, true
		if k.shortfall, err = p.Shortfall(ctx, o, best, k.boundGap); err != nil {
			return err
		}
	}
	p.knots = slices.Insert(p.knots, p.knots.rank(s), k)
	return nil
}

// knotAt allows for what a Newton step from a point would gain, if that is under some limit.
func (p *Profile) knotAt(s float64, best *Point, limit float64) knot {
	k := knot{s: s, value: best.Value, heldBack: best.HeldBack, x: best.X}
	if x, gain := p.metric.Polish(best); gain < limit {
		k.x, _ = fold(x)
		k.value += gain
	}
	// Along the ridge of the other parameters the slope holds even where they are not quite at their best.
	below := p.knots[p.knots.rank(s)-1]
	ridge := floats.SubTo(make([]float64, len(k.x)), k.x, below.x)
	k.slope = best.SlopeInS + floats.Dot(ridge, best.Gradient)/(s-below.s)
	return k
}

// startKnot evaluates the guess at a knot. If the first already shows the top to be far off, the knot moves there.
func (p *Profile) startKnot(ctx context.Context, s float64) (*Objective, *Point, error) {
	o, x := p.Start(s)
	start, err := o.At(ctx, x)
	if err != nil || !p.hasMuchData() || len(p.knots) > 1 || start.Value-p.knots[0].value < decisiveGain {
		return o, start, err
	}
	rough := knots{p.knots[0], p.knotAt(s, start, (start.Value-p.knots[0].value)/10)}
	top := findPeak(rough.bound, min(p.limit, 2*s))
	if math.Abs(top.S-s) < farOff*(top.High-top.Low)/4 {
		return o, start, nil
	}
	s = (top.S + top.High) / 2 // the gap will move the top up
	o, _ = p.Start(s)
	start, err = o.At(ctx, rough.placeAt(s))
	return o, start, err
}

func (p *Profile) gapLender(s float64) (knot, bool) {
	for _, k := range p.knots {
		if p.hasMuchData() && k.isMeasured && k.value-p.knots[0].value > decisiveGain && max(s/k.s, k.s/s) < nearFactor {
			return k, true
		}
	}
	return knot{}, false
}

// climbQuicklyToGap measures the gap with what it expects to be the last step, which saves an evaluation.
func (p *Profile) climbQuicklyToGap(ctx context.Context, o *Objective, near *Point, allowed float64) (*Point, error) {
	// visit moves on to a place if that is higher.
	visit := func(x []float64, withGap bool) (*Point, error) {
		there, err := o.at(ctx, x, withGap)
		if err == nil && there.Value > near.Value {
			near = there
		}
		return there, unlessRefused(err)
	}
	x, gain, err := p.guessTop(ctx, o, near)
	if err == nil && gain > standInReach {
		_, err = visit(x, false)
		x = nil
	}
	if err == nil && x == nil {
		if near, _, err = o.Climb(ctx, near, p.metric, mostSteps, lastStepGain*allowed); err == nil {
			x, _ = p.metric.Polish(near)
		}
	}
	if err != nil {
		return nil, err
	}
	measured, err := visit(x, true)
	if err != nil {
		return nil, err
	}
	return p.climbToGap(ctx, o, near, measured, allowed)
}

// climbToGap climbs until little is left, and measures the gap there, unless that of some point will do.
func (p *Profile) climbToGap(ctx context.Context, o *Objective, from, measured *Point, allowed float64) (*Point, error) {
	best, _, err := o.Climb(ctx, from, p.metric, mostSteps, allowed)
	if err != nil {
		return nil, err
	}
	if measured != nil && best.Value-measured.Value < p.sameGapGain(measured) {
		best.boundGap = measured.boundGap
		return best, nil
	}
	refined, err := o.Refine(ctx, best.X)
	if err == nil {
		best.boundGap = refined.BoundGap
	}
	return best, err
}

// sameGapGain is the gain within which a climb hardly changes the gap. That is in proportion to the stems' change, so
//
//	error ≤ gap·√(2·gain·Var(ln change))
func (p *Profile) sameGapGain(at *Point) float64 {
	allowed := max(0.02, 0.03*at.boundGap)
	return allowed * allowed / (2 * at.boundGap * at.boundGap * p.metric.variance(p.changeSlopes))
}
