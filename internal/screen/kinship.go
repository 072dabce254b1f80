package screen

import (
	"bytes"
	"math"
	"slices"

	"rnamf/msa"
	"rnamf/rnamodel"
)

// Family is some aligned rows that others can be held against.
type Family struct{ *profile }

// NewFamily takes at least one row.
func NewFamily(rows [][]byte) Family { return Family{newProfile(rows)} }

// Kinship is by how many nats the best local alignment of a row beats about what chance gives, on each strand.
type Kinship struct{ Forward, Reverse float64 }

// Resembles reports whether some piece of one of the rows reaches a kinship with the others, of which there must be some.
func (f Family) Resembles(row []byte, least float64) bool {
	bases, columns := basesOf(row), filledOf(f.without(row))
	for piece := range slices.Chunk(bases, longestPiece) {
		if align(piece, columns)-chance(bases, columns) >= least {
			return true
		}
	}
	return false
}

// OfOther holds a sequence against all rows.
func (f Family) OfOther(row []byte) Kinship {
	withGaps := *f.profile
	withGaps.rows++
	bases, columns := basesOf(row), filledOf(withGaps.without(bytes.Repeat([]byte{msa.Gap}, len(f.counts))))
	return Kinship{align(bases, columns) - chance(bases, columns), align(reverseComplement(bases), columns) - chance(bases, columns)}
}

// chance is about the best score of unrelated bases: the logarithm of the number of cells (Karlin and Altschul 1990).
func chance(bases []int, columns []column) float64 {
	return math.Log1p(float64(len(bases) * len(columns)))
}

// filledOf drops the columns that few rows fill, beside that of a typical base. They cost little to pass over, so anything
// could pick its matches from a long run of them.
func filledOf(columns []column) []column {
	const least = 0.3
	var sum, squares float64
	for _, c := range columns {
		sum += c.filled
		squares += c.filled * c.filled
	}
	return slices.DeleteFunc(columns, func(c column) bool { return c.filled*sum <= least*squares })
}

func basesOf(row []byte) (bases []int) {
	for _, letter := range row {
		if base, isBase := rnamodel.StateOf(letter); isBase {
			bases = append(bases, base)
		}
	}
	return bases
}
