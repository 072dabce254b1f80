package treesearch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/partials"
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

// cut is the subtree on one side of an edge. It goes with the inner node at the other end.
type cut struct{ edge, end int }

// regraftAll tries to move each subtree near which something has changed, and returns how many it moved.
// All threads try them on the tree as it stands, and the first then makes the few moves that gained, if they still do.
func (t team) regraftAll(ctx context.Context) (moves int, err error) {
	c := &t[0]
	promising, err := t.scout(ctx, c.unscouted())
	for _, subtree := range promising {
		if move := c.bestRegraft(subtree); move != nil {
			c.Apply(move)
			c.unsettle(move[0].Index)
			c.unsettle(subtree.edge)
			c.guard = c.guard.guardOn(c.Topology)
			moves++
		}
	}
	return moves, err
}

// unscouted returns the subtrees that are to be tried, and counts them as scouted.
func (c *climber) unscouted() (cuts []cut) {
	for _, v := range c.Walk(0) {
		isDue := !c.isScouted[v.Edge]
		if c.onlyPlaces {
			isDue = c.guard.isFree(v.Edge)
		}
		if isDue {
			cuts = append(cuts, cut{v.Edge, 0}, cut{v.Edge, 1})
		}
		c.isScouted[v.Edge] = true
	}
	return cuts
}

// scout returns the subtrees that have a regraft which gains.
func (t team) scout(ctx context.Context, cuts []cut) ([]cut, error) {
	const cutsEach = 8 // neighbours, which share most of their partials
	lead, edges := &t[0], slices.Clone(t[0].Edges)
	chunks := slices.Collect(slices.Chunk(cuts, cutsEach))
	hasTree := make([]bool, len(t))
	err := parallel.Each(ctx, len(t), len(chunks), func(_ context.Context, worker, job int) error {
		c := &t[worker]
		if c != lead && !hasTree[worker] {
			c.Follow(&lead.Likelihood, edges)
			c.guard = lead.guard
			c.onlyPlaces = lead.onlyPlaces
			hasTree[worker] = true
		}
		chunks[job] = slices.DeleteFunc(chunks[job], func(subtree cut) bool { return c.bestRegraft(subtree) == nil })
		return nil
	})
	if err != nil {
		return nil, err
	}
	return slices.Concat(chunks...), nil
}

// bestRegraft tries the most promising targets of one subtree in earnest, and leaves the tree as it was.
// It returns the first move that gains, or nil.
func (c *climber) bestRegraft(subtree cut) partials.Move {
	const mostTried = 2
	pruned, node := subtree.edge, c.Edges[subtree.edge].Ends[subtree.end]
	if node < c.Taxa() {
		return nil
	}
	far := nearby
	if c.onlyPlaces {
		far = faraway
	}
	targets := slices.DeleteFunc(c.Targets(pruned, node, far.radius, far.loss), func(t partials.Target) bool {
		isNearest := t.Distance == 1 // interchanges reach those
		return isNearest || t.Gain < -triedLoss || !c.guard.allowsRegraft(c.Topology, pruned, node, t.Edge)
	})
	if len(targets) == 0 {
		return nil
	}
	slices.SortStableFunc(targets, func(a, b partials.Target) int { return cmp.Compare(b.Gain, a.Gain) })
	before := c.Score(pruned)
	for _, target := range targets[:min(mostTried, len(targets))] {
		move := c.Regraft(pruned, node, target.Edge)
		changed := []int{move[0].Index, move[1].Index, move[2].Index, pruned}
		undo := c.Keep(changed...)
		c.Apply(move)
		after := c.fitEach(changed)
		fitted := c.Keep(changed...)
		c.Apply(undo)
		if after > before+leastGain {
			return fitted
		}
	}
	return nil
}
