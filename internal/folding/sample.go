package folding

import (
	"math"
	"slices"

	"rnamf/internal/model/census"
)

// MostRows is how many rows stand for an alignment. A set of them fits one word.
const MostRows = 64

// Distance says how far apart two sequences of a census are, in any unit.
type Distance func(a, b int) float64

// linksOf joins the near relatives of a sample. Without kinship, they are told by their likeness.
func linksOf(s *census.Sample, kinship Distance) [][2]int {
	if kinship == nil {
		return spanningTree(len(s.Cells), s.Whole, func(a, b int) float64 { return s.Differences[a][b] })
	}
	return spanningTree(len(s.Cells), s.Whole, func(a, b int) float64 { return kinship(s.Sequences[a], s.Sequences[b]) })
}

// spanningTree is Prim's algorithm. It joins the whole rows, which come first, before any other: a fragment between two
// of them would hide their differences in all that it lacks.
func spanningTree(rows, whole int, distance Distance) (links [][2]int) {
	nearest, reach := make([]int, rows), slices.Repeat([]float64{math.Inf(1)}, rows)
	isJoined := make([]bool, rows)
	for newest := 0; len(links) < rows-1; {
		isJoined[newest] = true
		next := -1
		for r := range rows {
			if isJoined[r] {
				continue
			}
			if d := distance(newest, r); d < reach[r] {
				nearest[r], reach[r] = newest, d
			}
			mustWait := r >= whole && len(links) < whole-1
			if next < 0 || !mustWait && reach[r] < reach[next] {
				next = r
			}
		}
		links = append(links, [2]int{nearest[next], next})
		newest = next
	}
	return links
}
