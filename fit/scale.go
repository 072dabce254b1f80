package fit

import (
	"context"
	"math"
	"slices"

	"rnamf/internal/engine"
	"rnamf/internal/optim"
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

// fillLengths gives every branch a positive start.
func fillLengths(t *tree.Tree) {
	var known []float64
	for _, n := range t.Nodes[1:] {
		if !n.NoLength && n.Length > 0 {
			known = append(known, n.Length)
		}
	}
	slices.Sort(known)
	typical := 1.0
	if len(known) > 0 {
		typical = known[len(known)/2]
	}
	for i := range t.Nodes {
		n := &t.Nodes[i]
		if n.NoLength {
			n.Length = typical
		}
		n.Length = min(100*typical, max(n.Length, typical/50))
		n.NoLength = false
	}
	t.Nodes[0].Length = 0
}

// The range of mean branch lengths that findScale tries, in substitutions per site.
const (
	leastMean = 0.003
	mostMean  = 1.0
)

func (p *problem) pinScale(fixedLengths bool) {
	const typicalMean = 0.1
	p.unit = 1
	switch fixedRate, isFixed := p.fixedRate(); {
	case fixedLengths:
		p.unitName = "that of the given tree"
		if mean := p.data.Tree.MeanLength(); mean > 0 {
			p.unit = typicalMean / mean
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
	case p.has("loop") && optim.Matches("loop.rate", p.Fix):
		return p.given.Loop.Rate, true
	case p.has("stem") && optim.Matches("stem.rate", p.Fix):
		return p.given.Stem.Rate, true
	}
	return 0, false
}

func scaleLengths(t *tree.Tree, factor float64) {
	for i := range t.Nodes {
		t.Nodes[i].Length *= factor
	}
}

// findScale tries a few overall sizes of the tree, so that its unit does not matter.
func (p *problem) findScale(ctx context.Context, s *state) error {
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
	if p.lengths != nil {
		scaleLengths(s.Tree, best)
		return nil
	}
	for _, c := range p.free {
		if c.IsRate() {
			c.Move(&s.Params, best*c.Value(&s.Params))
		}
	}
	return nil
}

// standardize settles what the likelihood cannot see: the unit, and where a root with two children sits.
func (p *problem) standardize(e *Estimate) {
	if p.lengths == nil {
		return
	}
	if children := e.Tree.Nodes[0].Children; len(children) == 2 {
		left, right := &e.Tree.Nodes[children[0]], &e.Tree.Nodes[children[1]]
		givenLeft, givenRight := p.data.Tree.Nodes[children[0]].Length, p.data.Tree.Nodes[children[1]].Length
		sum := left.Length + right.Length
		left.Length = sum * givenLeft / (givenLeft + givenRight)
		right.Length = sum * givenRight / (givenLeft + givenRight)
	}
	if p.pinned != nil {
		rate := p.engine.MeanRate(e.Params)
		scaleLengths(e.Tree, rate)
		e.Params.Stem.Rate /= rate
		e.Params.Loop.Rate /= rate
	}
}
