// Package coverage says which rows of an alignment are evidence of their own, and which part of each was read.
package coverage

import (
	"bytes"

	"rnamf/msa"
	"rnamf/tree"
)

// blank holds the letters that say nothing of a base.
const blank = string(msa.Gap) + "N"

// IsRead reports whether a letter rules out some base.
func IsRead(letter byte) bool { return letter != msa.Gap && letter != 'N' }

// Extent returns the columns from a row's first letter that was read to just past its last. Beyond them a gap
// need not be a deletion, since the sequence may be partial.
func Extent(row []byte) (first, end int) {
	end = len(bytes.TrimRight(row, blank))
	return end - len(bytes.TrimLeft(row[:end], blank)), end
}

// Distinct returns the rows without copies, and without those that are nil.
func Distinct(rows [][]byte) (distinct [][]byte) {
	seen := map[string]bool{}
	for _, row := range rows {
		if row != nil && !seen[string(row)] {
			seen[string(row)] = true
			distinct = append(distinct, row)
		}
	}
	return distinct
}

// Witnessed reports for each branch whether there is evidence on both of its sides. On any other branch a change
// would only be a guess of the model's.
func Witnessed(t *tree.Tree, hasEvidence func(node int) bool) []bool {
	below := make([]int32, len(t.Nodes))
	for node := len(below) - 1; node >= 0; node-- {
		if hasEvidence(node) {
			below[node]++
		}
		if node > 0 {
			below[t.Nodes[node].Parent] += below[node]
		}
	}
	witnessed := make([]bool, len(below))
	for branch, count := range below {
		witnessed[branch] = count > 0 && count < below[0]
	}
	return witnessed
}
