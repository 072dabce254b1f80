package treesearch

import (
	"context"
	"math/rand/v2"
	"slices"

	"rnamf/internal/numeric/neighbors"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/joining"
	"rnamf/internal/solver/partials"
	"rnamf/tree"
)

// priorFor makes each length exponential, with the mean of a tree that has one typical branch added. As in a fit, the
// density is of the length's logarithm. That adds one substitution to each branch, so that none shrinks to nothing.
func priorFor(edges []partials.Edge) partials.Prior {
	const typical = 0.1
	total := typical
	for _, e := range edges {
		total += e.Length
	}
	return partials.Prior{Changes: 1, Rate: float64(len(edges)+1) / total}
}

// startingLength is short, since a branch that starts saturated has no slope to come back by.
const startingLength = 0.03

// startingEdges have even lengths, so that a given tree's unit cannot matter.
func (f *family) startingEdges(start *tree.Tree) (edges []partials.Edge, err error) {
	if start != nil {
		edges, err = f.edgesOf(start)
	}
	if start == nil || err == nil && !f.constraint.holdsIn(partials.NewTopology(edges)) {
		edges, err = f.joinedEdges()
	}
	for e := range edges {
		edges[e].Length = startingLength
		edges[e].Fixed = false
	}
	return edges, err
}

func (f *family) joinedEdges() ([]partials.Edge, error) {
	if f.constraint != nil && len(f.constraint.isForced) > 0 {
		return f.joinedWithinConstraint()
	}
	joined, taxonAt, err := joining.Rows(f.rows)
	if err != nil {
		return nil, err
	}
	return partials.EdgesOf(joined, len(f.rows), taxonAt), nil
}

func (f *family) joinedWithinConstraint() (edges []partials.Edge, err error) {
	if err := joining.Check(len(f.rows)); err != nil {
		return nil, err
	}
	for k, join := range neighbors.Joins(len(f.rows), joining.Distances(f.rows), f.constraint.newJoinRule()) {
		for i, cluster := range join.Clusters {
			length := max(join.Lengths[i], startingLength/10)
			edges = append(edges, partials.Edge{Ends: [2]int{cluster, len(f.rows) + k}, Length: length})
		}
	}
	return edges, nil
}

// take puts a climber on a tree, under the constraint.
func (s *search) take(c *climber, m *partials.Model, p *partials.Patterns, edges []partials.Edge) {
	c.take(m, p, s.Prior, edges)
	c.guard = s.constraint.guardOn(c.Topology)
	c.onlyPlaces = s.mostlyPlaces()
}

// climbFrom returns where a team's climb ends. If the constraint leaves little to move, the lengths stay as they are.
func (s *search) climbFrom(ctx context.Context, t team, edges []partials.Edge) (_ []partials.Edge, score float64, err error) {
	c := &t[0]
	s.take(c, s.onGrid, s.narrowed, edges)
	if !c.onlyPlaces {
		c.FitAll(lengthTolerance)
	}
	score, err = t.climb(ctx)
	return c.Edges, score, err
}

// narrow chooses the rate classes that the search keeps.
func (s *search) narrow(edges []partials.Edge) {
	s.NarrowedOn = slices.Clone(edges)
	c := &s.climbers[0]
	c.take(s.onGrid, s.patterns, partials.Prior{}, edges)
	s.narrowed = c.Narrow()
}

// begin climbs under a typical family's parameters.
func (s *search) begin(ctx context.Context) (err error) {
	s.Best, err = s.startingEdges(s.Start)
	if err != nil {
		return err
	}
	return s.firstClimb(ctx)
}

// firstClimb fits the lengths of a start, which are rough, before it moves anything.
func (s *search) firstClimb(ctx context.Context) error {
	c := &s.climbers[0]
	c.start(s.onGrid, s.patterns, priorFor(s.Best), s.Best)
	c.FitAll(lengthTolerance)
	s.Best = c.Edges
	s.narrow(s.Best)
	return s.improve(ctx)
}

// refit climbs on under the family's own.
func (s *search) refit(ctx context.Context) error {
	if err := s.fitOn(ctx, s.Best); err != nil {
		return err
	}
	s.narrow(s.Best)
	return s.improve(ctx)
}

func (s *search) improve(ctx context.Context) error { return s.improveUnder(ctx, priorFor(s.Best)) }

func (s *search) improveUnder(ctx context.Context, prior partials.Prior) (err error) {
	s.Prior = prior
	s.Best, s.Score, err = s.climbFrom(ctx, s.climbers, s.Best)
	return err
}

// each runs jobs that have random streams of their own. Where they are fewer than the threads, each gets several.
func (s *search) each(ctx context.Context, jobs int, run func(t team, job int, rng *rand.Rand) error) error {
	teams := min(max(1, jobs), len(s.climbers))
	return parallel.Each(ctx, teams, jobs, func(_ context.Context, worker, job int) error {
		own := s.climbers[worker*len(s.climbers)/teams : (worker+1)*len(s.climbers)/teams]
		return run(own, job, rand.New(rand.NewPCG(s.Seed, uint64(s.Steps)<<32|uint64(job))))
	})
}

// mostShaken is the most taxa for the ratchet. In a larger tree, a shake that mends one place spoils others.
const mostShaken = 200

// ratchet shakes the best tree by resampled data, and climbs back on the real ones (after Nixon 1999).
func (s *search) ratchet(ctx context.Context) error {
	const shakes = 4
	var trees [shakes][]partials.Edge
	var scores [shakes]float64
	err := s.each(ctx, shakes, func(t team, job int, rng *rand.Rand) (err error) {
		trees[job], scores[job], err = s.climbFrom(ctx, t, s.wanderFrom(ctx, &t[0], s.Best, rng))
		return err
	})
	for job := 0; job < shakes && err == nil; job++ {
		s.offer(trees[job], scores[job])
	}
	return err
}

func (s *search) offer(edges []partials.Edge, score float64) {
	if score > s.Score+leastGain {
		s.Best, s.Score = edges, score
	}
}

// conclude finds the best supported tree, and sees whether a climb from there beats the best.
func (s *search) conclude(ctx context.Context) (err error) {
	starts := append([][]partials.Edge{s.Best}, s.state.Replicates...)
	s.Supported, err = countSplits(s.state.Replicates, make([]bool, len(s.rows))).bestSupported(ctx, s.Threads, starts, s.constraint)
	if err != nil {
		return err
	}
	edges, score, err := s.climbFrom(ctx, s.climbers, s.Supported)
	s.offer(edges, score)
	return err
}
