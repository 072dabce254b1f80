package unrooted

import (
	"rnamf/internal/model/census"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// mergeCopies returns the row that stands for a clade of copies, and notes those of them that have a base in doubt.
func (r *Reduction) mergeCopies(d *rnamodel.Data, tips []int) []byte {
	if len(tips) == 1 {
		return d.Rows[tips[0]]
	}
	var rows [][]byte
	for _, tip := range tips {
		rows = append(rows, d.Rows[tip])
	}
	merged := census.Merge(rows...)
	var doubtful []int
	compared := 0
	for _, tip := range tips {
		if isSettledBy(merged, d.Rows[tip]) {
			doubtful = append(doubtful, tip)
			compared += census.CountBases(d.Rows[tip])
		}
	}
	for _, tip := range doubtful {
		r.compared[tip] = compared
	}
	return merged
}

// isSettledBy reports whether a row has an N or an ambiguous base of which the merged row says more.
func isSettledBy(merged, row []byte) bool {
	for site, letter := range row {
		if letter != msa.Gap && rnamodel.Allowed(letter) != rnamodel.Allowed(merged[site]) {
			return true
		}
	}
	return false
}

// unseenChanges is how many substitutions the copies with a base in doubt are given between them: one for each of two
// branches, as the prior gives any branch that shows no change. It was checked on hidden bases of the families used
// for learning.
const unseenChanges = 2

// LoosenCopies gives a short branch to each copy with a base in doubt, which at no length would be imputed from the
// others with certainty. t is from Expand, and a site changes at some rate on it.
//
//	length = unseenChanges / (rate · the bases of all such copies in the clade)
func (r *Reduction) LoosenCopies(t *tree.Tree, rate float64) {
	for tip, compared := range r.compared {
		if compared > 0 && rate > 0 {
			t.Nodes[tip].Length = unseenChanges / (rate * float64(compared))
		}
	}
}
