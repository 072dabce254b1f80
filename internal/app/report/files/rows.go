package files

import (
	"iter"
	"slices"

	"rnamf/rna"
)

// byNode yields each node with the row that add builds for it from all the columns. Results lie in memory column by
// column, so it builds several rows at a time. A row is valid until the next.
func byNode[T any](nodes []int, columns int, add func(row []T, node, column int) []T) iter.Seq2[int, []T] {
	return func(yield func(int, []T) bool) {
		var rows [32][]T
		for some := range slices.Chunk(nodes, len(rows)) {
			for column := range columns {
				for i, node := range some {
					rows[i] = add(rows[i], node, column)
				}
			}
			for i, node := range some {
				if !yield(node, rows[i]) {
					return
				}
				rows[i] = rows[i][:0]
			}
		}
	}
}

// ancestralBases yields each ancestor with the distribution of each of its sites.
func (r *family) ancestralBases() iter.Seq2[int, []rna.Bases] {
	return byNode(r.Ancestors(), len(r.Data.Structure), func(row []rna.Bases, node, site int) []rna.Bases {
		return append(row, *r.Base(node, site))
	})
}
