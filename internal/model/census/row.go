package census

import (
	"math/bits"

	"rnamf/internal/model/iupac"
	"rnamf/msa"
)

// IsRead reports whether a letter rules out some base.
func IsRead(letter byte) bool { return iupac.Set(letter) != iupac.Any }

// Span is the columns from First up to, but without, End.
type Span struct{ First, End int }

// Has reports whether a column is among them.
func (s Span) Has(site int) bool { return site >= s.First && site < s.End }

// IsEmpty reports whether there are none.
func (s Span) IsEmpty() bool { return s.First >= s.End }

// Extent returns the columns from a row's first letter that was read to its last. Beyond them a gap need not be a
// deletion, since the sequence may be partial.
func Extent[Row string | []byte](row Row) Span { return extentWithin(row, Span{0, len(row)}) }

func extentWithin[Row string | []byte](row Row, s Span) Span {
	for !s.IsEmpty() && !IsRead(row[s.End-1]) {
		s.End--
	}
	for !s.IsEmpty() && !IsRead(row[s.First]) {
		s.First++
	}
	return s
}

// CountBases returns how many letters of a row were read.
func CountBases[Row string | []byte](row Row) (bases int) {
	for site := range len(row) {
		if IsRead(row[site]) {
			bases++
		}
	}
	return bases
}

// A cell holds the state of a base, from 0 for A to 3 for U, or one of these.
const (
	Gap       = 4
	Unknown   = 5 // an ambiguous base, or a column that was not read
	CellKinds = 6
)

var cells = func() (table [256]uint8) {
	for letter := range table {
		table[letter] = Unknown
		if set := iupac.Set(byte(letter)); bits.OnesCount8(set) == 1 {
			table[letter] = uint8(bits.TrailingZeros8(set))
		}
	}
	table[msa.Gap] = Gap
	return table
}()

// CellOf returns the cell of a letter that lies within its row's extent.
func CellOf(letter byte) uint8 { return cells[letter] }
