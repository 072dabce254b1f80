package treesearch

import (
	"context"

	"rnamf/internal/solver/partials"
	"rnamf/tree"
)

// Cost sets the likeliest tree that obeys a constraint beside the likeliest of all that were met.
type Cost struct {
	// LogLikelihood is by how much the first is worse, with no prior on the lengths of either. It is 0 if it is not.
	LogLikelihood float64
	Unconstrained *tree.Tree // the second, without supports
}

// release looks for the best tree without the constraint. If that happens to obey, it is the best with it too.
func (s *search) release(ctx context.Context) error {
	unbound := *s.family
	unbound.constraint = nil
	free := *s
	free.family = &unbound
	c := &s.climbers[0]
	var err error
	switch {
	case s.mostlyPlaces():
		c.take(s.onGrid, s.narrowed, s.Prior, s.Best)
		c.sweep(ctx, c.improveAround)
		free.Best = c.Edges
		free.Score = c.Score(0)
		err = ctx.Err()
	case len(s.rows) > mostShaken:
		err = free.improveUnder(ctx, s.Prior)
	default:
		err = free.searchAfresh(ctx)
	}
	if err != nil {
		return err
	}
	s.Unconstrained = free.Best
	if s.constraint.holdsIn(partials.NewTopology(free.Best)) {
		s.offer(free.Best, free.Score)
	}
	return nil
}

// searchAfresh climbs from the best tree and from a neighbour-joining one, and shakes the better.
func (s *search) searchAfresh(ctx context.Context) error {
	if err := s.improveUnder(ctx, s.Prior); err != nil {
		return err
	}
	best, score := s.Best, s.Score
	joined, err := s.startingEdges(nil)
	if err != nil {
		return err
	}
	s.Best = joined
	if err := s.improveUnder(ctx, s.Prior); err != nil {
		return err
	}
	s.offer(best, score)
	return s.ratchet(ctx)
}

// cost fits the lengths of both trees again, without the prior.
func (s *search) cost() *Cost {
	if s.Unconstrained == nil || s.constraint.holdsIn(partials.NewTopology(s.Unconstrained)) {
		return &Cost{Unconstrained: s.treeOf(s.Best, nil)}
	}
	c := &s.climbers[0]
	top := func(edges []partials.Edge) float64 {
		c.take(s.model, s.patterns, partials.Prior{}, edges)
		c.onlyPlaces = s.mostlyPlaces()
		return c.polish()
	}
	bound, free := top(s.Best), top(s.Unconstrained)
	if free <= bound {
		return &Cost{Unconstrained: s.treeOf(s.Best, nil)}
	}
	return &Cost{free - bound, s.treeOf(c.Edges, nil)}
}
