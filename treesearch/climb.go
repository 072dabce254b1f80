package treesearch

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"rnamf/internal/solver/partials"
)

// These are differences in the logarithm of the posterior.
const (
	lengthTolerance = 0.01 // the gain that the fit of one length may leave
	leastGain       = 0.05 // of a move that is kept
	nearLoss        = 8    // an interchange that loses less at first may gain once the lengths around it are fitted
	triedLoss       = 4    // the same for a regraft, of which there are far more
	scoutedLoss     = 25   // beyond a place that loses more, no regraft is looked for
)

// reach is how far a regraft looks: so many edges, and not past a place that loses more than some amount.
type reach struct {
	radius int
	loss   float64
}

var (
	nearby  = reach{10, scoutedLoss}
	faraway = reach{math.MaxInt, 150} // which takes a short read, whose losses are small, all over the tree
)

// temperature divides the log-posterior when trees are drawn. Above 1 it lets chains cross between distant trees, and
// allows for a model that is not the true one.
const temperature = 1.6

// climber rearranges one tree. It is one thread's memory.
type climber struct {
	partials.Likelihood
	isSettled  []bool // by edge: its interchanges lost clearly, and nothing near it has moved since
	guard      guard
	onlyPlaces bool // it regrafts only free taxa, but faraway, and spares the lengths of the rest
}

// start takes up a tree that is under no constraint, and fits its lengths.
func (c *climber) start(m *partials.Model, p *partials.Patterns, prior partials.Prior, edges []partials.Edge) {
	c.take(m, p, prior, edges)
	c.FitAll(lengthTolerance)
}

func (c *climber) take(m *partials.Model, p *partials.Patterns, prior partials.Prior, edges []partials.Edge) {
	c.Reset(m, p, prior, edges)
	c.isSettled = make([]bool, len(edges))
	c.guard = guard{}
	c.onlyPlaces = false
}

// climb makes moves until none gains, and returns the score.
func (c *climber) climb(ctx context.Context) (score float64, err error) {
	for {
		for c.sweep(ctx, nil) > 0 {
			if !c.onlyPlaces {
				c.FitAll(lengthTolerance)
			}
		}
		if c.regraftAll(ctx) == 0 {
			return c.polish(), ctx.Err()
		}
	}
}

// wander draws interchanges. A climb would leave a split that the data do not decide as it was, to pass for sure.
func (c *climber) wander(ctx context.Context, rng *rand.Rand) {
	const sweeps = 2
	for range sweeps {
		c.sweep(ctx, rng)
	}
}

// polish fits the lengths until they hardly gain, and returns the score.
func (c *climber) polish() float64 {
	const tolerance, settled, mostRounds = 1e-5, 1e-3, 50
	if c.onlyPlaces {
		return c.FitAll(lengthTolerance)
	}
	score := math.Inf(-1)
	for range mostRounds {
		last := score
		if score = c.FitAll(tolerance); score < last+settled {
			break
		}
	}
	return score
}

// sweep tries the interchanges of each inner edge that is not settled, and returns how many it made.
func (c *climber) sweep(ctx context.Context, rng *rand.Rand) (moves int) {
	for _, v := range c.Walk(0) {
		mayMove := c.IsInner(v.Edge) && !c.isSettled[v.Edge] && !c.guard.locks(c.Topology, v.Edge)
		if ctx.Err() == nil && mayMove && c.interchange(v.Edge, rng) {
			c.guard.interchanged(c.Topology, v.Edge)
			c.unsettle(v.Edge)
			moves++
		}
	}
	return moves
}

func (c *climber) unsettle(moved int) {
	for _, near := range c.Around(moved) {
		for _, e := range c.Around(near) {
			c.isSettled[e] = false
		}
	}
}

// interchange keeps the best of the three trees around an inner edge. With rng it draws one by their posterior.
// It reports whether the tree changed.
func (c *climber) interchange(e int, rng *rand.Rand) bool {
	around := c.Around(e)
	scores := [3]float64{c.Fit(e, lengthTolerance), math.Inf(-1), math.Inf(-1)}
	trees := [3]partials.Move{c.Keep(around...)}
	for k, move := range c.Interchanges(e) {
		c.Apply(move)
		if c.Fit(e, lengthTolerance) > scores[0]-nearLoss {
			scores[k+1], trees[k+1] = c.fitEach(around), c.Keep(around...)
		}
		c.Apply(trees[0])
	}
	isClear := trees[1] == nil && trees[2] == nil
	if c.isSettled[e] = isClear || rng == nil; isClear {
		return false
	}
	scores[0], trees[0] = c.fitEach(around), c.Keep(around...)
	if rng == nil {
		scores[0] += leastGain
	} else {
		for k := range scores { // with Gumbel noise, the largest is a draw in proportion to exp(score/temperature)
			scores[k] -= temperature * math.Log(rng.ExpFloat64())
		}
	}
	chosen := slices.Index(scores[:], slices.Max(scores[:]))
	c.Apply(trees[chosen])
	return chosen != 0
}

func (c *climber) fitEach(edges []int) (score float64) {
	for _, e := range edges {
		score = c.Fit(e, lengthTolerance)
	}
	return score
}

// regraftAll tries to move the subtree on each side of each edge, and returns how many it moved.
func (c *climber) regraftAll(ctx context.Context) (moves int) {
	far := nearby
	if c.onlyPlaces {
		far = faraway
	}
	for _, v := range c.Walk(0) {
		if c.onlyPlaces && !c.guard.isFree(v.Edge) {
			continue
		}
		for end := range 2 {
			if joint := c.Edges[v.Edge].Ends[end]; ctx.Err() == nil && joint >= c.Taxa() && c.regraft(v.Edge, joint, far) {
				moves++
			}
		}
	}
	return moves
}

// regraft tries the most promising targets of one subtree in earnest, and reports whether it moved.
func (c *climber) regraft(pruned, joint int, far reach) bool {
	const mostTried = 2
	targets := slices.DeleteFunc(c.Targets(pruned, joint, far.radius, far.loss), func(t partials.Target) bool {
		isNearest := t.Distance == 1 // interchanges reach those
		return isNearest || t.Gain < -triedLoss || !c.guard.allowsRegraft(c.Topology, pruned, joint, t.Edge)
	})
	slices.SortStableFunc(targets, func(a, b partials.Target) int { return cmp.Compare(b.Gain, a.Gain) })
	for _, target := range targets[:min(mostTried, len(targets))] {
		move := c.Regraft(pruned, joint, target.Edge)
		changed := []int{move[0].Index, move[1].Index, move[2].Index, pruned}
		before, undo := c.Score(pruned), c.Keep(changed...)
		if c.Apply(move); c.fitEach(changed) > before+leastGain {
			c.unsettle(move[0].Index)
			c.unsettle(pruned)
			c.guard = c.guard.guardOn(c.Topology)
			return true
		}
		c.Apply(undo)
	}
	return false
}
