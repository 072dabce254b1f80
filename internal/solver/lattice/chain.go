package lattice

import "slices"

// Match is a cell, and what an alignment gains by it.
type Match struct {
	Row, Column int32
	Gain        float32
}

// Heaviest returns the matches of the alignment that gains most, where gaps cost nothing. The candidates must come in the
// order of their rows. A Fenwick tree finds the best chain before each in logarithmic time.
func Heaviest(candidates []Match, columns int) (chain []Match) {
	type end struct {
		gain      float64
		candidate int // from 1, and 0 for the empty chain
	}
	tree := make([]end, columns+1)
	bestBefore := func(column int) (best end) {
		for node := column; node > 0; node &= node - 1 {
			if tree[node].gain > best.gain {
				best = tree[node]
			}
		}
		return best
	}
	before := make([]end, len(candidates))
	for first, next := 0, 0; first < len(candidates); first = next {
		for ; next < len(candidates) && candidates[next].Row == candidates[first].Row; next++ {
			before[next] = bestBefore(int(candidates[next].Column))
		}
		for c := first; c < next; c++ {
			longer := end{before[c].gain + float64(candidates[c].Gain), c + 1}
			for node := int(candidates[c].Column) + 1; node <= columns && longer.gain > tree[node].gain; node += node & -node {
				tree[node] = longer
			}
		}
	}
	for c := bestBefore(columns).candidate; c > 0; c = before[c-1].candidate {
		chain = append(chain, candidates[c-1])
	}
	slices.Reverse(chain)
	return chain
}
