package treesearch

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/solver/partials"
)

// These are differences in the logarithm of the posterior.
const (
	lengthTolerance = 0.01 // the gain that the fit of one length may leave
	leastGain       = 0.05 // of a move that is kept
	nearLoss        = 8    // an interchange that loses less at first may gain once the lengths around it are fitted
	forecastError   = 0.5  // one that is forecast to lose less is fitted in earnest
	triedLoss       = 4    // as nearLoss for a regraft, of which there are far more
	scoutedLoss     = 25   // beyond a place that loses more, no regraft is looked for
)

// climber rearranges one tree. It is one thread's memory.
type climber struct {
	partials.Likelihood
	isSettled  []bool // by edge: its interchanges were tried, and nothing near it has moved since
	isScouted  []bool // the same of its regrafts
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
	c.isScouted = make([]bool, len(edges))
	c.guard = guard{}
	c.onlyPlaces = false
}

// team is the climbers of some threads. The first has the tree, and the others help it to look for regrafts.
type team []climber

// climb makes moves until none gains, and returns the score.
func (t team) climb(ctx context.Context) (score float64, err error) {
	c := &t[0]
	for {
		for c.sweep(ctx, c.improveAround) > 0 {
			if !c.onlyPlaces {
				c.FitAll(lengthTolerance)
			}
		}
		moves, err := t.regraftAll(ctx)
		if moves == 0 || err != nil {
			return c.fitUntil(lengthTolerance, leastGain), err
		}
	}
}

// polish fits the lengths until they hardly gain, and returns the score.
func (c *climber) polish() float64 { return c.fitUntil(1e-5, 1e-3) }

// fitUntil fits all lengths in rounds, until one gains under some amount.
func (c *climber) fitUntil(tolerance, settled float64) float64 {
	const mostRounds = 50
	if c.onlyPlaces {
		return c.FitAll(lengthTolerance)
	}
	score := c.Score(c.EdgeOf(0))
	for range mostRounds {
		last := score
		score = c.FitAll(tolerance)
		if score < last+settled {
			break
		}
	}
	return score
}

// sweep offers each inner edge that is not settled to an interchange, and returns how many of those changed the tree.
func (c *climber) sweep(ctx context.Context, interchange func(e int) bool) (moves int) {
	for _, v := range c.Walk(0) {
		mayMove := c.IsInner(v.Edge) && !c.isSettled[v.Edge] && !c.guard.locks(c.Topology, v.Edge)
		if !mayMove || ctx.Err() != nil {
			continue
		}
		if interchange(v.Edge) {
			c.guard.interchanged(c.Topology, v.Edge)
			moves++
		}
		c.isSettled[v.Edge] = true
	}
	return moves
}

// unsettle reopens the interchanges within two edges of one that has moved, and the regrafts within three.
func (c *climber) unsettle(moved int) {
	for _, near := range c.Around(moved) {
		for _, e := range c.Around(near) {
			c.isSettled[e] = false
			for _, further := range c.Around(e) {
				c.isScouted[further] = false
			}
		}
	}
}

// improveAround keeps the best of the three trees around an inner edge, and reports whether the tree changed.
// It trusts a forecast to reject a tree, but not to take one, or a climb might never end.
func (c *climber) improveAround(e int) bool {
	q := c.Quartet(e, lengthTolerance)
	if max(q.Scores[1], q.Scores[2]) < q.Scores[0]-nearLoss {
		return false
	}
	var moves [3]partials.Move
	var scores [3]float64
	for k := range moves {
		moves[k], scores[k] = q.Forecast(k)
	}
	least := slices.Max(scores[:]) - forecastError
	if max(scores[1], scores[2]) < least {
		return false
	}
	around := c.Around(e)
	scores[0] = c.fitEach(around) + leastGain
	moves[0] = c.Keep(around...)
	for k := 1; k < len(moves); k++ {
		if scores[k] < least {
			scores[k] = math.Inf(-1)
			continue
		}
		c.Apply(moves[k])
		scores[k] = c.fitEach(around)
		moves[k] = c.Keep(around...)
	}
	best := floats.MaxIdx(scores[:])
	c.Apply(moves[best])
	if best != 0 {
		c.unsettle(e)
	}
	return best != 0
}

func (c *climber) fitEach(edges []int) (score float64) {
	for _, e := range edges {
		score = c.Fit(e, lengthTolerance)
	}
	return score
}
