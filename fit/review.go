package fit

import (
	"context"
	"slices"

	"rnamf/internal/format/textio"
	"rnamf/internal/model/parsimony"
	"rnamf/internal/model/patterns"
)

// forFewColumns is how many substitutions each parameter needs if the pairs and loop sites are fewer than the
// parameters. Otherwise one is enough.
const forFewColumns = 10

// review says what makes the estimates doubtful.
func (p *problem) review(_ context.Context, s *state) error {
	p.reviewModel(s)
	p.reviewLengths(s)
	s.reviewConvergence()
	return nil
}

func (p *problem) reviewModel(s *state) {
	if p.engine.Has("stem") && p.stacks() == 0 {
		s.warn("The structure has no stacked pairs, so s has no effect and is set to 0.")
	}
	enough := max(1, s.Result.FreeParameters)
	if len(p.engine.Loops)+len(slices.Concat(p.engine.Helices...)) < enough {
		enough *= forFewColumns
	}
	substitutions := p.fewestSubstitutions(enough)
	switch {
	case substitutions == 0:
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
	if substitutions > 0 && substitutions < enough {
		advice := "Trust single estimates little, or fix some."
		if p.Prior != NoPrior {
			advice = "Many parameters are therefore close to those of a typical Rfam family."
		}
		s.warn("The data are few: they show %s for %d parameters. %s",
			textio.Count(substitutions, "substitution", "substitutions"), s.Result.FreeParameters, advice)
	}
}

func (s *state) reviewConvergence() {
	for _, e := range s.Result.Nested {
		if !e.Converged {
			s.warn("The fit of %q did not converge.", e.Name)
		}
	}
}

// saturatedLength is in substitutions per site. Beyond it the likelihood is so flat that a length may stop anywhere.
const saturatedLength = 3

func (p *problem) reviewLengths(s *state) {
	if p.lengths == nil {
		return
	}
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

// fewestSubstitutions counts those that the data need by parsimony, but stops once it has enough.
func (p *problem) fewestSubstitutions(enough int) (count int) {
	const sitesAtOnce = 8
	for sites := range slices.Chunk(slices.Concat(p.engine.Loops, patterns.SitesOf(slices.Concat(p.engine.Helices...))), sitesAtOnce) {
		if count >= enough {
			break
		}
		count += parsimony.OfSites(p.data, sites)
	}
	return count
}
