// Package joining builds a rough tree from aligned rows, by neighbour joining.
package joining

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"rnamf/branching"
	"rnamf/internal/format/names"
	"rnamf/internal/model/census"
	"rnamf/internal/solver/plan"
	"rnamf/msa"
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

// word is 64 columns of a row, with a bit for each: whether it has a plain base, and the two bits of that.
type word struct{ plain, high, low uint64 }

// packed is a row.
type packed []word

func pack(row []byte) packed {
	words := make(packed, (len(row)+63)/64)
	for site, letter := range row {
		if base := strings.IndexByte("ACGU", letter); base >= 0 {
			w, shift := &words[site/64], site%64
			w.plain |= 1 << shift
			w.high |= uint64(base>>1) << shift
			w.low |= uint64(base&1) << shift
		}
	}
	return words
}

func packAll(letters [][]byte) (rows []packed) {
	for _, row := range letters {
		rows = append(rows, pack(row))
	}
	return rows
}

// compare counts the columns where both rows have a plain base, and those of them where they differ.
func compare(a, b packed) (compared, different int) {
	for k, x := range a {
		y := b[k]
		both := x.plain & y.plain
		compared += bits.OnesCount64(both)
		different += bits.OnesCount64(both & ((x.high ^ y.high) | (x.low ^ y.low)))
	}
	return compared, different
}

// distance is Jukes and Cantor's, over the columns where both rows have a plain base. It reports whether there are any.
func distance(a, b packed) (length float64, overlap bool) {
	compared, different := compare(a, b)
	share := mostDifferent
	if compared > 0 {
		share = min(share, float64(different)/float64(compared))
	}
	return -0.75 * math.Log1p(-share/0.75), compared > 0
}

// bridges estimates the distance of two rows that do not overlap, from rows that overlap both.
type bridges struct {
	rows, longest []packed
	distances     map[int][]float64 // from a row to each of longest
}

func newBridges(rows []packed) *bridges {
	type counted struct {
		row   packed
		bases int
	}
	all := make([]counted, len(rows))
	for i, row := range rows {
		all[i].row = row
		all[i].bases, _ = compare(row, row)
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

// Check refuses more distinct sequences than can be joined.
func Check(sequences int) error {
	const mend = "pass a tree with --tree"
	if sequences > mostJoined {
		return fmt.Errorf("%w: no tree is given, and neighbour joining is limited to %d distinct sequences, where these are %d; %s",
			branching.ErrTooLarge, mostJoined, sequences, mend)
	}
	return plan.CheckMemory(8*float64(sequences*sequences), mend)
}

// Rows returns a tree of two rows or more, and the row at each of its tips.
func Rows(rows [][]byte) (t *tree.Tree, rowAt func(tip int) int, err error) {
	if err := Check(len(rows)); err != nil {
		return nil, nil, err
	}
	numbers, rowOf := make([]string, len(rows)), map[string]int{}
	for r := range rows {
		numbers[r] = "row" + strconv.Itoa(r)
		rowOf[numbers[r]] = r
	}
	t, err = tree.NeighborJoin(numbers, Distances(rows))
	return t, func(tip int) int { return rowOf[t.Nodes[tip].Name] }, err
}

// Distances returns the function that gives that between two rows.
func Distances(letters [][]byte) func(i, j int) float64 {
	rows := packAll(letters)
	links := newBridges(rows)
	return func(i, j int) float64 {
		length, overlap := distance(rows[i], rows[j])
		if overlap {
			return length
		}
		return links.between(i, j)
	}
}

// Tree joins the distinct sequences of an alignment. Copies form a clade with no length inside it.
func Tree(a *msa.Alignment) (*tree.Tree, error) {
	if len(a.Sequences) < 2 {
		return nil, errors.New("a tree needs at least two sequences")
	}
	sequences := census.OfAlignment(a)
	copies := sequences.Names(a)
	t := &tree.Tree{}
	if len(copies) == 1 {
		census.AddCopies(t, -1, 0, copies[0])
		names.NameAncestors(t)
		return t, nil
	}
	joined, sequenceAt, err := Rows(sequences.Rows())
	if err != nil {
		return nil, err
	}
	placeOf := map[int]int{-1: -1}
	for i, n := range joined.Nodes {
		if n.IsTip() {
			census.AddCopies(t, placeOf[n.Parent], n.Length, copies[sequenceAt(i)])
		} else {
			placeOf[i] = t.Add(placeOf[n.Parent], n)
		}
	}
	names.NameAncestors(t)
	return t, nil
}
