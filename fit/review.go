package fit

import (
	"context"

	"rnamf/rnamodel"
)

// review says what makes the estimates doubtful.
func (p *problem) review(_ context.Context, s *state) error {
	if p.has("stem") && !p.hasStacks() {
		s.warn("The structure has no stacked pairs, so s has no effect and is set to 0.")
	}
	switch {
	case !p.varies():
		s.warn("The sequences do not differ, so they say nothing of how they evolve. The rates and lengths are not estimates.")
	case len(s.Tree.Tips()) == 2:
		s.warn("Two sequences cannot show in which of them a change happened, and they say little of the parameters.")
	}
	for _, c := range p.free {
		if c.OnLimit(&s.Params) {
			s.warn("%s is on a limit of its range (%g to %g), so the data do not pin it down.", c.Name, c.Low, c.High)
		}
	}
	if s.Optimum.HeldBack {
		s.warn("The fastest rates were held back, since the data push them higher than can be solved in good time.")
	}
	if p.lengths != nil {
		p.reviewLengths(s)
	}
	substitutions := p.engine.MeanRate(s.Params) * s.Tree.Length() * float64(p.engine.Sites())
	if p.varies() && substitutions < float64(s.Result.FreeParameters) {
		advice := "Trust single estimates little, or fix some."
		if p.Prior != NoPrior {
			advice = "Many parameters are therefore close to those of a typical Rfam family."
		}
		s.warn("The data are few: about %.0f substitutions for %d parameters. %s", substitutions, s.Result.FreeParameters, advice)
	}
	for _, e := range s.Result.Nested {
		if !e.Converged {
			s.warn("The fit of %q did not converge.", e.Name)
		}
	}
	return nil
}

// saturatedLength is in substitutions per site. Beyond it the likelihood is so flat that a length may stop anywhere.
const saturatedLength = 3

func (p *problem) reviewLengths(s *state) {
	saturated, rate := 0, p.engine.MeanRate(s.Params)
	for _, node := range s.Tree.Nodes[1:] {
		if node.Length*rate > saturatedLength {
			saturated++
		}
	}
	if saturated > 0 {
		s.warn("The sequences on %d of the branches look unrelated to the rest, with over %d substitutions per site.",
			saturated, saturatedLength)
	}
}

// varies reports whether some column needs a substitution.
func (p *problem) varies() bool {
	for site := range p.data.Structure {
		shared := rnamodel.AnyBase
		for node := range p.data.Rows {
			shared &= p.data.Allowed(node, site)
		}
		if shared == 0 {
			return true
		}
	}
	return false
}
