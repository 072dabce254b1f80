package treesearch

import (
	"context"
	"math/rand/v2"
	"slices"

	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/partials"
)

// split stands for the taxa on one side of an edge, as the exclusive or of their random keys. The keys of all taxa
// cancel, so both sides give the same.
type split uint64

// splitter tells the splits of trees.
type splitter struct {
	keys []split // by taxon
}

// newSplitter takes no notice of where the ignored taxa lie. Some must be left.
func newSplitter(isIgnored []bool) splitter {
	s := splitter{make([]split, len(isIgnored))}
	rng, first := rand.New(rand.NewPCG(0, 0)), slices.Index(isIgnored, false)
	for taxon := first + 1; taxon < len(isIgnored); taxon++ {
		if !isIgnored[taxon] {
			s.keys[taxon] = split(rng.Uint64())
			s.keys[first] ^= s.keys[taxon]
		}
	}
	return s
}

// splitCounts says how many replicates have each split.
type splitCounts struct {
	splitter
	counts     map[split]int
	replicates int
}

func countSplits(replicates [][]partials.Edge, isIgnored []bool) *splitCounts {
	s := &splitCounts{splitter: newSplitter(isIgnored), counts: map[split]int{}, replicates: len(replicates)}
	for _, edges := range replicates {
		splits := s.splitsOf(partials.NewTopology(edges))
		slices.Sort(splits)
		for _, key := range slices.Compact(splits) { // the edges on both sides of an ignored taxon have one split
			s.counts[key]++
		}
	}
	return s
}

// splitsOf returns that of each edge.
func (s splitter) splitsOf(t *partials.Topology) []split {
	splits := make([]split, len(t.Edges))
	for _, v := range slices.Backward(t.Walk(0)) {
		if v.Far < t.Taxa() {
			splits[v.Edge] = s.keys[v.Far]
		} else {
			splits[v.Edge] = joined(t, splits, v.Edge, v.Far)
		}
	}
	return splits
}

// joined returns an edge's split from those of the two others at an inner node.
func joined(t *partials.Topology, splits []split, e, node int) split {
	a, b := t.Beside(e, node)
	return splits[a] ^ splits[b]
}

// bestSupported looks for the tree whose splits have the largest sum of counts, which is the one expected to share
// most with a replicate. It climbs by interchanges from each start, and the earlier one wins a tie.
func (s *splitCounts) bestSupported(
	ctx context.Context, threads int, starts [][]partials.Edge, within *constraint,
) ([]partials.Edge, error) {
	climbFrom := func(start int) ([]partials.Edge, int) {
		t := partials.NewTopology(starts[start])
		return t.Edges, s.climb(t, within.guardOn(t))
	}
	totals := make([]int, len(starts))
	err := parallel.Each(ctx, threads, len(starts), func(_ context.Context, _, start int) error {
		_, totals[start] = climbFrom(start)
		return nil
	})
	best, _ := climbFrom(slices.Index(totals, slices.Max(totals))) // again, which spares keeping them all
	return best, err
}

func (s *splitCounts) climb(t *partials.Topology, g guard) (total int) {
	splits := s.splitsOf(t)
	for moved := true; moved; {
		moved = false
		for e := range t.Edges {
			isMajority := 2*s.counts[splits[e]] > s.replicates // so that no rival can have more
			if t.IsInner(e) && !isMajority && !g.locks(t, e) && s.interchange(t, splits, e) {
				g.interchanged(t, e)
				moved = true
			}
		}
	}
	for _, key := range splits {
		total += s.counts[key]
	}
	return total
}

// interchange makes one across an edge if that gives a commoner split, and reports whether it did.
func (s *splitCounts) interchange(t *partials.Topology, splits []split, e int) bool {
	undo := t.Keep(t.Around(e)...)
	for _, move := range t.Interchanges(e) {
		t.Apply(move)
		if key := joined(t, splits, e, t.Edges[e].Ends[0]); s.counts[key] > s.counts[splits[e]] {
			splits[e] = key
			return true
		}
		t.Apply(undo)
	}
	return false
}
