package treesearch

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/format/columns"
	"rnamf/internal/solver/partials"
	"rnamf/tree"
)

// Placement is where a sequence that the constraint lacks may lie on it. It takes no notice of the other such sequences,
// so that two of them cannot vouch for each other.
type Placement struct {
	Sequence string
	Places   []Place // the likeliest first: all with a weight of 0.001 or more, and the one in the estimated tree
}

// Place is a branch of the constraint, or one of its polytomies.
type Place struct {
	Node       int     // of the constraint, at the tipward end of that branch
	IsPolytomy bool    // the place is on one of the branches that resolve the node
	Weight     float64 // its share of the posterior, which takes the rest of the tree and the model as right
	Length     float64 // of the branch that leads from there to the sequence
	IsInTree   bool    // the estimated tree has the sequence there
}

// mostlyPlaces reports whether a tree is large, and has four in five of its splits forced. The search then works only
// where something can move.
func (s *search) mostlyPlaces() bool {
	return s.constraint != nil && len(s.rows) > mostShaken && 5*len(s.constraint.isForced) >= 4*(len(s.rows)-3)
}

// hasPlacements reports whether the constraint has enough of the taxa to be a tree that others are added to.
func (s *search) hasPlacements() bool {
	return s.constraint != nil && len(s.constraint.taxa) >= max(3, len(s.rows)-len(s.constraint.taxa))
}

func (s *search) freeTaxa() []int {
	return columns.Where(len(s.rows), func(taxon int) bool { return s.constraint.rankOf(taxon) < 0 })
}

// beginPlacing takes the place of begin and refit. The tree is all but known, so one climb is enough.
func (s *search) beginPlacing(ctx context.Context) (err error) {
	s.Best, err = s.joinedWithinConstraint()
	if err == nil {
		err = s.fitOn(ctx, s.Best)
	}
	if err != nil {
		return err
	}
	return s.firstClimb(ctx)
}

// placements returns those of the free rows on a tree, in the order of the alignment.
func (s *search) placements(ctx context.Context, edges []partials.Edge) (all []Placement, err error) {
	hung, taxonAt := &tree.Tree{}, []int{}
	hang(edges, 0, func(parent int, v partials.Visit, length float64) int {
		taxonAt = append(taxonAt, v.Far)
		return hung.Add(parent, tree.Node{Length: length})
	})
	free, placesOf := s.freeTaxa(), make([][]Place, len(s.rows))
	err = s.each(ctx, len(free), func(t team, job int, _ *rand.Rand) error {
		c := &t[0]
		taxa := append(slices.Clone(s.constraint.taxa), free[job])
		alone := partials.EdgesOf(hung, len(taxa), func(tip int) int {
			if taxonAt[tip] == free[job] {
				return len(taxa) - 1
			}
			return s.constraint.rankOf(taxonAt[tip])
		})
		c.Reset(s.model, s.narrowed.Of(taxa), s.Prior, alone)
		placesOf[free[job]] = s.constraint.places(c, splitter{columns.Of(s.constraint.keys, taxa)}.splitsOf(c.Topology))
		return nil
	})
	for row, tip := range s.constrainedTips {
		taxon := s.taxonOf[row]
		if tip >= 0 {
			continue
		}
		places := slices.Clone(placesOf[taxon])
		if places == nil { // it is a copy of a tip
			places = []Place{{Node: s.constraint.nodeOf[s.constraint.keys[taxon]], Weight: 1, IsInTree: true}}
		}
		all = append(all, Placement{s.alignment.Sequences[row].Name, places})
	}
	return all, err
}

// candidate is an edge with a taxon on it, and with the lengths there fitted.
type candidate struct {
	edge          int
	score, length float64
}

// candidates tries the last taxon far and wide, and on the best edges in earnest. Where it lies comes first.
func (c *climber) candidates() []candidate {
	// An edge that is not among these at first sight has next to no weight.
	const mostTried, mostLoss = 60, 20
	own := c.EdgeOf(c.Taxa() - 1)
	inner := c.Edges[own].Other(c.Taxa() - 1)
	weigh := func(edge int) candidate {
		c.fitEach(c.Around(own))
		score := c.fitEach(c.Around(own))
		return candidate{edge, score, c.Edges[own].Length}
	}
	beside, _ := c.Beside(own, inner)
	all := []candidate{weigh(beside)}
	targets := c.Targets(own, inner, faraway.radius, faraway.loss)
	slices.SortStableFunc(targets, func(a, b partials.Target) int { return cmp.Compare(b.Gain, a.Gain) })
	for _, target := range targets[:min(mostTried, len(targets))] {
		if target.Gain < max(0, targets[0].Gain)-mostLoss && target.Distance > 2 {
			continue
		}
		move := c.Regraft(own, inner, target.Edge)
		undo := c.Keep(move[0].Index, move[1].Index, move[2].Index, own)
		c.Apply(move)
		c.Fit(move[0].Index, lengthTolerance) // the edge that it has left
		all = append(all, weigh(target.Edge))
		c.Apply(undo)
	}
	return all
}

// placeTemperature makes up for lengths that are fitted and not averaged over. Of 1, 1.3 and 1.6, it gave the best weights
// on simulated families of 37 and of 148 columns.
const placeTemperature = 1.3

// places weighs those of the climber's last taxon, given the constraint's split of each edge:
//
//	weight ∝ Σ exp(score/placeTemperature), over the edges that are that place
func (c *constraint) places(on *climber, splits []split) (places []Place) {
	const leastListed = 0.001
	candidates := on.candidates()
	var scores []float64
	for _, tried := range candidates {
		scores = append(scores, tried.score/placeTemperature)
	}
	total := floats.LogSumExp(scores)
	for k, tried := range candidates {
		node, isBranch := c.nodeOf[splits[tried.edge]]
		if !isBranch {
			node = c.polytomyAround(on.Topology, splits, tried.edge)
		}
		place := Place{node, !isBranch, math.Exp(scores[k] - total), tried.length, k == 0}
		same := slices.IndexFunc(places, func(p Place) bool { return p.Node == node && p.IsPolytomy == place.IsPolytomy })
		if same < 0 {
			places = append(places, place)
		} else {
			places[same].Weight = min(1, places[same].Weight+place.Weight)
		}
	}
	slices.SortStableFunc(places, func(a, b Place) int { return cmp.Compare(b.Weight, a.Weight) })
	return slices.DeleteFunc(places, func(p Place) bool { return p.Weight < leastListed && !p.IsInTree })
}

// polytomyAround finds the node that an edge helps to resolve. The nearest edges that the constraint has are the
// branches of that node, and the last of them in preorder leads to a child.
func (c *constraint) polytomyAround(t *partials.Topology, splits []split, e int) int {
	last, isSeen := 0, map[int]bool{e: true}
	for inside := []int{e}; len(inside) > 0; inside = inside[1:] {
		for _, near := range t.Around(inside[0]) {
			node, isBranch := c.nodeOf[splits[near]]
			last = max(last, node)
			if !isBranch && splits[near] != 0 && !isSeen[near] {
				isSeen[near] = true
				inside = append(inside, near)
			}
		}
	}
	return c.tree.Nodes[last].Parent
}
