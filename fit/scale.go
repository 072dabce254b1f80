package fit

import (
	"context"
	"math"
	"slices"

	"rnamf/internal/engine"
	"rnamf/internal/optim"
	"rnamf/internal/rfam"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// scale is how the factor that rates and lengths share is pinned.
type scale struct {
	lengths  *optim.Bounded    // nil if they are fixed
	pinned   *optim.Coordinate // a rate that the fit itself holds at 1, so that its result needs a standard unit
	unit     float64           // about how many substitutions a site has in a unit of length
	unitName string
}

// The range of mean branch lengths that startRates tries, in substitutions per site.
const (
	leastMean = 0.003
	mostMean  = 1.0
)

func (p *problem) pinScale(fixedLengths bool) {
	p.unit = 1
	switch fixedRate, isFixed := p.fixedRate(); {
	case fixedLengths:
		p.unitName = "that of the given tree"
		if mean := p.data.Tree.MeanLength(); mean > 0 {
			p.unit = optim.TypicalMeanLength / mean
		}
	case isFixed:
		p.unitName = "that of the fixed rate"
		p.unit = fixedRate
	default:
		p.unitName = "expected substitutions per site, averaged over all columns"
		first := slices.IndexFunc(p.free, func(c optim.Coordinate) bool { return c.IsRate() })
		p.pinned = new(p.free[first])
		p.free = slices.Delete(p.free, first, first+1)
	}
	if !fixedLengths {
		p.lengths = &optim.Bounded{Range: rnamodel.Range{Low: optim.LengthRange.Low / p.unit, High: optim.LengthRange.High / p.unit}}
	}
	for i := range p.free {
		if c := &p.free[i]; c.IsRate() {
			c.Low *= p.unit
			c.High *= p.unit
		}
	}
}

func (p *problem) fixedRate() (float64, bool) {
	switch {
	case p.engine.Has("loop") && optim.Matches("loop.rate", p.Fix):
		return p.given.Loop.Rate, true
	case p.engine.Has("stem") && optim.Matches("stem.rate", p.Fix):
		return p.given.Stem.Rate, true
	}
	return 0, false
}

func scaleLengths(t *tree.Tree, factor float64) {
	for i := range t.Nodes {
		t.Nodes[i].Length *= factor
	}
}

// startLengths finds a start for the lengths, and their prior.
func (p *problem) startLengths(ctx context.Context, s *state) error {
	pilot, err := optim.NewPilot(ctx, p.evaluate, s.Tree, p.engine.Sites())
	if err != nil {
		return err
	}
	s.Tree = pilot.Tree
	scaleLengths(s.Tree, 1/p.unit)
	if p.Prior != NoPrior {
		s.LengthPrior = rfam.Learned().Lengths.PriorFor(pilot.Evidence, p.unit)
	}
	return nil
}

// startRates tries a few overall sizes of a fixed tree, so that its unit does not matter.
func (p *problem) startRates(ctx context.Context, s *state) error {
	mean := s.Tree.MeanLength() * p.unit
	best, bestValue := 1.0, math.Inf(-1)
	for size := leastMean; size < mostMean && mean > 0; size *= 2.5 {
		t := s.Tree.Clone()
		scaleLengths(t, size/mean)
		e, err := p.evaluate(ctx, engine.Request{Params: s.Params, Tree: t, Stems: engine.Unpaired})
		if err != nil {
			return err
		}
		if e.LogLikelihood < bestValue {
			break
		}
		best, bestValue = size/mean, e.LogLikelihood
	}
	for _, c := range p.free {
		if c.IsRate() {
			c.Move(&s.Params, best*c.Value(&s.Params))
		}
	}
	return nil
}

// standardize settles what the search did not see: the root, the unit, and the branches among copies.
func (p *problem) standardize(e *Estimate) {
	if p.lengths == nil {
		return
	}
	e.Tree = p.reduction.Expand(e.Tree)
	if p.pinned != nil {
		params, rate := p.engine.PerSubstitution(e.Params)
		e.Params = params
		scaleLengths(e.Tree, rate)
	}
	if p.Prior != NoPrior {
		p.reduction.LoosenCopies(e.Tree, p.engine.MeanRate(e.Params))
	}
}
