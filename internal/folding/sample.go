package folding

import (
	"bytes"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/coverage"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// MostRows is how many rows stand for an alignment. A set of them fits one word.
const MostRows = 64

// A cell holds a base's state, or one of these.
const (
	gap       = 4
	unread    = 5 // also an ambiguous base, and a gap at a row's end
	cellKinds = 6
)

func encode(row []byte) []uint8 {
	cells := slices.Repeat([]uint8{unread}, len(row))
	first, end := coverage.Extent(row)
	for site := first; site < end; site++ {
		if base, isBase := rnamodel.StateOf(row[site]); isBase {
			cells[site] = uint8(base)
		} else if row[site] == msa.Gap {
			cells[site] = gap
		}
	}
	return cells
}

// sample is the rows that stand for an alignment. It does not depend on their order, or on copies.
type sample struct {
	source  []int // each row's index in the alignment
	cells   [][]uint8
	weights []float64 // they sum to 1
	links   [][2]int  // between near relatives: a minimum spanning tree

	effective float64 // how many unrelated rows they are worth
	diversity float64 // the mean share of differences between two rows
}

// Distance says how far apart two rows of an alignment are, in any unit.
type Distance func(a, b int) float64

func newSample(rows [][]byte, kinship Distance) *sample {
	s := &sample{}
	for r, row := range rows {
		if bytes.ContainsAny(row, rnamodel.Bases) {
			s.source = append(s.source, r)
		}
	}
	slices.SortStableFunc(s.source, func(a, b int) int { return bytes.Compare(rows[a], rows[b]) })
	s.source = slices.CompactFunc(s.source, func(a, b int) bool { return bytes.Equal(rows[a], rows[b]) })
	if len(s.source) > MostRows {
		s.source = thin(rows, s.source)
	}
	for _, r := range s.source {
		s.cells = append(s.cells, encode(rows[r]))
	}
	apart := differences(s.cells)
	s.weigh(apart)
	s.links = spanningTree(len(s.cells), func(a, b int) float64 {
		if kinship != nil {
			return kinship(s.source[a], s.source[b])
		}
		return apart[a][b]
	})
	return s
}

// thin takes MostRows rows at even steps of their summed weights, which are Henikoff and Henikoff's (1994):
//
//	weight = Σ over the row's bases of 1 / (rows with that base in that column), scaled by the column's occupancy
func thin(rows [][]byte, distinct []int) (kept []int) {
	counts, filled := make([][4]float64, len(rows[distinct[0]])), make([]float64, len(rows[distinct[0]]))
	eachBase := func(r int, visit func(site, base int)) {
		for site, letter := range rows[r] {
			if base, isBase := rnamodel.StateOf(letter); isBase {
				visit(site, base)
			}
		}
	}
	for _, r := range distinct {
		eachBase(r, func(site, base int) {
			counts[site][base]++
			filled[site]++
		})
	}
	weights := make([]float64, len(distinct))
	for k, r := range distinct {
		eachBase(r, func(site, base int) { weights[k] += filled[site] / counts[site][base] })
	}
	step := floats.Sum(weights) / MostRows
	ahead := step / 2
	for k, r := range distinct {
		if ahead -= weights[k]; ahead <= 0 && len(kept) < MostRows {
			kept = append(kept, r)
			ahead += step
		}
	}
	return kept
}

// differences returns the share of differences between each two rows, where both have a base.
func differences(cells [][]uint8) [][]float64 {
	// With a few columns of unrelated bases added, a short overlap does not pass for kinship.
	const addedColumns, unrelated = 2, 0.75
	apart := make([][]float64, len(cells))
	for a := range cells {
		apart[a] = make([]float64, len(cells))
		for b := range a {
			compared, different := 0, 0
			for site, x := range cells[a] {
				if y := cells[b][site]; x < gap && y < gap {
					compared++
					different += min(1, int(x^y))
				}
			}
			apart[a][b] = (float64(different) + addedColumns*unrelated) / float64(compared+addedColumns)
			apart[b][a] = apart[a][b]
		}
	}
	return apart
}

// weigh shares one vote among rows that are alike:
//
//	weight(a) ∝ 1 / Σ_b exp(-differences(a,b) / likeness)
func (s *sample) weigh(apart [][]float64) {
	const likeness = 0.1
	for _, from := range apart {
		alike := 0.0
		for _, share := range from {
			alike += math.Exp(-share / likeness)
		}
		s.weights = append(s.weights, 1/alike)
	}
	s.effective = floats.Sum(s.weights)
	floats.Scale(1/s.effective, s.weights)
	for a, from := range apart {
		s.diversity += s.weights[a] * floats.Dot(s.weights, from)
	}
}

// spanningTree is Prim's algorithm.
func spanningTree(rows int, distance Distance) (links [][2]int) {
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
			if next < 0 || reach[r] < reach[next] {
				next = r
			}
		}
		links = append(links, [2]int{nearest[next], next})
		newest = next
	}
	return links
}
