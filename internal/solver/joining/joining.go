// Package joining builds a rough tree from aligned rows, by neighbour joining.
package joining

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"rnamf/branching"
	"rnamf/internal/solver/plan"
	"rnamf/tree"
)

const (
	// mostJoined bounds neighbour joining, whose time is cubic.
	mostJoined = 5000
	// mostDifferent is the share of differences at which rows count as far apart.
	mostDifferent = 0.7
	// mostBridges is how many of the longest rows are tried as a link between two that do not overlap.
	mostBridges = 200
)

var isPlain = [256]int{'A': 1, 'C': 1, 'G': 1, 'U': 1}

// distance is Jukes and Cantor's, over the columns where both rows have a plain base. It reports whether there are any.
func distance(a, b []byte) (length float64, overlap bool) {
	compared, different := 0, 0
	for site, x := range a {
		both := isPlain[x] & isPlain[b[site]]
		if compared += both; x != b[site] {
			different += both
		}
	}
	share := mostDifferent
	if compared > 0 {
		share = min(share, float64(different)/float64(compared))
	}
	return -0.75 * math.Log1p(-share/0.75), compared > 0
}

// bridges estimates the distance of two rows that do not overlap, from rows that overlap both.
type bridges struct {
	rows, longest [][]byte
	distances     map[int][]float64 // from a row to each of longest
}

func newBridges(rows [][]byte) *bridges {
	type counted struct {
		row   []byte
		bases int
	}
	all := make([]counted, len(rows))
	for i, row := range rows {
		all[i].row = row
		for _, letter := range row {
			all[i].bases += isPlain[letter]
		}
	}
	slices.SortStableFunc(all, func(a, b counted) int { return cmp.Compare(b.bases, a.bases) })
	b := &bridges{rows: rows, distances: map[int][]float64{}}
	for _, c := range all[:min(len(all), mostBridges)] {
		b.longest = append(b.longest, c.row)
	}
	return b
}

func (b *bridges) from(row int) []float64 {
	if b.distances[row] == nil {
		for _, other := range b.longest {
			length, _ := distance(b.rows[row], other)
			b.distances[row] = append(b.distances[row], length)
		}
	}
	return b.distances[row]
}

// between takes the tree to be clock-like, in which no distance exceeds the larger of the two by way of a third row.
func (b *bridges) between(i, j int) float64 {
	least, fromJ := math.Inf(1), b.from(j)
	for k, length := range b.from(i) {
		least = min(least, max(length, fromJ[k]))
	}
	return least
}

// Tree also returns the names of the rows that have no site in common with some other.
func Tree(names []string, rows [][]byte) (t *tree.Tree, apart []string, err error) {
	const mend = "pass a tree with --tree"
	if len(rows) > mostJoined {
		return nil, nil, fmt.Errorf("%w: no tree is given, and neighbour joining is limited to %d sequences; %s",
			branching.ErrTooLarge, mostJoined, mend)
	}
	if err := plan.CheckMemory(8*float64(len(rows)*len(rows)), mend); err != nil {
		return nil, nil, err
	}
	links := newBridges(rows)
	t, err = tree.NeighborJoin(names, func(i, j int) float64 {
		length, overlap := distance(rows[i], rows[j])
		if overlap {
			return length
		}
		return links.between(i, j)
	})
	for i, name := range names {
		if links.distances[i] != nil {
			apart = append(apart, name)
		}
	}
	return t, apart, err
}
