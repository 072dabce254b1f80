package fold

import (
	"rnamf/internal/folding"
	"rnamf/internal/format/names"
	"rnamf/internal/model/census"
	"rnamf/msa"
	"rnamf/tree"
)

// kinshipOn measures the path between two sequences on a tree. If that lacks lengths, it counts the branches.
func kinshipOn(t *tree.Tree, a *msa.Alignment, rows *census.Census) (folding.Distance, error) {
	if t == nil {
		return nil, nil
	}
	matching := names.OfFamily(t, a)
	if err := matching.Err(); err != nil {
		return nil, err
	}
	tipOf := make([]int, len(rows.Sequences)) // any copy will do, but a fragment's place is less sure
	for rank, tip := range t.Tips() {
		row := a.Sequences[matching.SequenceOf[rank]].Bases
		if k := rows.SequenceOf(row); tipOf[k] == 0 || !rows.IsFragment(row) {
			tipOf[k] = tip
		}
	}
	hasLengths := t.Length() > 0
	return func(first, second int) (path float64) {
		for u, v := tipOf[first], tipOf[second]; u != v; {
			if u < v { // in preorder the later node is not the other's ancestor
				u, v = v, u
			}
			if hasLengths {
				path += max(0, t.Nodes[u].Length)
			} else {
				path++
			}
			u = t.Nodes[u].Parent
		}
		return path
	}, nil
}
