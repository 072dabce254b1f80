package treesearch

import (
	"rnamf/internal/solver/partials"
)

// sharesOf returns for each edge the share of the replicates that have its split, or nil without replicates.
//
// A fragment that wanders would lower every support on its way. So a split of the other taxa is counted wherever the
// fragments lie, and that count goes to the best of the edges that make it. Edges that only place a fragment keep theirs.
func sharesOf(edges []partials.Edge, replicates [][]partials.Edge, isFragment []bool) (shares []float64) {
	if len(replicates) == 0 {
		return nil
	}
	t := partials.NewTopology(edges)
	all, whole := countSplits(replicates, make([]bool, len(isFragment))), countSplits(replicates, isFragment)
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
		shares = append(shares, float64(count)/float64(len(replicates)))
	}
	return shares
}
