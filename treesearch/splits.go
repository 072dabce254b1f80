package treesearch

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat/distuv"

	"rnamf/internal/solver/partials"
)

// split stands for the taxa on one side of an edge, as the exclusive or of their random keys. The keys of all taxa
// cancel, so both sides give the same.
type split uint64

// splitCounts says how many replicates have each split.
type splitCounts struct {
	keys       []split // by taxon
	counts     map[split]int
	replicates int
}

func countSplits(replicates [][]partials.Edge, taxa int) *splitCounts {
	s := &splitCounts{keys: make([]split, taxa), counts: map[split]int{}, replicates: len(replicates)}
	rng := rand.New(rand.NewPCG(0, 0))
	for taxon := 1; taxon < taxa; taxon++ {
		s.keys[taxon] = split(rng.Uint64())
		s.keys[0] ^= s.keys[taxon]
	}
	for _, edges := range replicates {
		for _, key := range s.splitsOf(partials.NewTopology(edges)) {
			s.counts[key]++
		}
	}
	return s
}

// splitsOf returns that of each edge.
func (s *splitCounts) splitsOf(t *partials.Topology) []split {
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

// joined returns an edge's split from those of the two others at a joint.
func joined(t *partials.Topology, splits []split, e, joint int) split {
	a, b := t.Beside(e, joint)
	return splits[a] ^ splits[b]
}

// supports returns a percentage for each edge, or nil without replicates.
func (s *splitCounts) supports(edges []partials.Edge) (percentages []string) {
	if s.replicates == 0 {
		return nil
	}
	for _, key := range s.splitsOf(partials.NewTopology(edges)) {
		percentages = append(percentages, strconv.Itoa(supportOf(float64(s.counts[key])/float64(s.replicates))))
	}
	return percentages
}

// stretch makes up for the bootstrap's caution, so that a split in 73% of the replicates gets a support of 95. That is
// near the 70% of Hillis and Bull (1993). docs/validation.md says how it was chosen.
const stretch = 2.7

// supportOf turns a share of the replicates into a percentage, rounded down. Only all of them give 100.
// Above one half it is stretched:
//
//	support = Φ(stretch · Φ⁻¹(share))
func supportOf(share float64) int {
	const rounding = 1e-9
	stretched := distuv.UnitNormal.CDF(stretch * distuv.UnitNormal.Quantile(share))
	if share < 1 {
		stretched = min(stretched, 0.99)
	}
	return int(100*max(min(share, 0.5), stretched) + rounding)
}

// bestSupported looks for the tree whose splits have the largest sum of counts, which is the one expected to share
// most with a replicate. It climbs by interchanges from each start, and the earlier one wins a tie.
func (s *splitCounts) bestSupported(starts [][]partials.Edge) (best []partials.Edge) {
	most := -1
	for _, start := range starts {
		t := partials.NewTopology(start)
		if total := s.climb(t); total > most {
			best, most = t.Edges, total
		}
	}
	return best
}

func (s *splitCounts) climb(t *partials.Topology) (total int) {
	splits := s.splitsOf(t)
	for moved := true; moved; {
		moved = false
		for e := range t.Edges {
			isMajority := 2*s.counts[splits[e]] > s.replicates // so that no rival can have more
			moved = t.IsInner(e) && !isMajority && s.interchange(t, splits, e) || moved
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
