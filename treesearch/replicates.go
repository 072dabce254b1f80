package treesearch

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/solver/partials"
)

// The replicates come in rounds, whatever the threads. Each goes on from one of the round before, and those of the first from
// the best tree. The first rounds are small, so that most replicates lie many steps from that start. Rounds that grew
// faster left the shares of the best tree's splits higher than long chains do, on families used for learning.
const (
	firstRound   = 8
	largestRound = 64
)

func roundAfter(done int) int { return min(largestRound, max(firstRound, done/3)) }

// bootstrap adds a round of replicates. Each resamples the data, and wanders.
func (s *search) bootstrap(ctx context.Context, count, lastCount int) error {
	starts := [][]partials.Edge{s.Best}
	if lastCount > 0 {
		starts = s.state.Replicates[len(s.state.Replicates)-lastCount:]
	}
	trees := make([][]partials.Edge, count)
	err := s.each(ctx, count, func(t team, k int, rng *rand.Rand) error {
		trees[k] = s.wanderFrom(ctx, &t[0], starts[k%len(starts)], rng)
		return ctx.Err()
	})
	s.state.Replicates = append(s.state.Replicates, trees...)
	return err
}

// wanderFrom returns a tree that is drawn from near another, on resampled data.
func (s *search) wanderFrom(ctx context.Context, c *climber, edges []partials.Edge, rng *rand.Rand) []partials.Edge {
	s.take(c, s.onGrid, s.narrowed.Resample(rng), edges)
	c.wander(ctx, rng)
	return c.Edges
}

// wander draws interchanges. A climb would leave a split that the data do not decide as it was, to pass for sure.
// The later sweeps take only the edges beside a move, since the others would be drawn from the same three trees again.
func (c *climber) wander(ctx context.Context, rng *rand.Rand) {
	const sweeps = 3
	for range sweeps {
		c.sweep(ctx, func(e int) bool { return c.drawAround(e, rng) })
	}
}

// temperature divides the log-posterior when trees are drawn. Above 1 it lets chains cross between distant trees, and
// allows for a model that is not the true one.
const temperature = 1.6

// drawAround draws one of the three trees around an inner edge, and reports whether the tree changed. With Gumbel noise, the
// largest score is a draw in proportion to exp(score/temperature). The noise comes first, to spare those that cannot win.
func (c *climber) drawAround(e int, rng *rand.Rand) bool {
	const mostCaughtUp = 6 // that a tree gains on another once their outer lengths are fitted
	q := c.Quartet(e, lengthTolerance)
	scores := q.Scores
	for k := range scores {
		scores[k] -= temperature * math.Log(rng.ExpFloat64())
	}
	least := slices.Max(scores[:]) - mostCaughtUp
	if max(scores[1], scores[2]) < least {
		c.Apply(q.Move(0))
		return false
	}
	var moves [3]partials.Move
	for k := range moves {
		if scores[k] >= least {
			var forecast float64
			moves[k], forecast = q.Forecast(k)
			scores[k] += forecast - q.Scores[k]
		}
	}
	drawn := floats.MaxIdx(scores[:])
	c.Apply(moves[drawn])
	if drawn == 0 {
		return false
	}
	for _, near := range c.Around(e) {
		c.isSettled[near] = false
	}
	return true
}
