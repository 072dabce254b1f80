package treesearch

import (
	"slices"

	"rnamf/internal/solver/partials"
)

// tally counts the splits of the replicates: of all taxa, and of those that are not fragments.
type tally struct{ all, whole *splitCounts }

func newTally(replicates [][]partials.Edge, isFragment []bool) tally {
	all := countSplits(replicates, make([]bool, len(isFragment)))
	if !slices.Contains(isFragment, true) {
		return tally{all, all}
	}
	return tally{all, countSplits(replicates, isFragment)}
}

// sharesOf returns for each edge the share of the replicates that have its split, or nil without replicates.
//
// A fragment that wanders would lower every support on its way. So a split of the other taxa is counted wherever the
// fragments lie, and that count goes to the best of the edges that make it. Edges that only place a fragment keep theirs.
func (y tally) sharesOf(edges []partials.Edge) (shares []float64) {
	all, whole := y.all, y.whole
	if all.replicates == 0 {
		return nil
	}
	t := partials.NewTopology(edges)
	var counts []int
	for _, key := range all.splitsOf(t) {
		counts = append(counts, all.counts[key])
	}
	bestEdge := map[split]int{}
	for e, key := range whole.splitsOf(t) {
		if best, isKnown := bestEdge[key]; !isKnown || counts[e] > counts[best] {
			bestEdge[key] = e
		}
	}
	for _, ofOneOrNone := range append(whole.keys, 0) {
		delete(bestEdge, ofOneOrNone)
	}
	for key, e := range bestEdge {
		counts[e] = whole.counts[key]
	}
	for _, count := range counts {
		shares = append(shares, float64(count)/float64(all.replicates))
	}
	return shares
}
