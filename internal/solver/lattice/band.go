// Package lattice sums over all alignments of two sequences, by the forward and backward recursions, and finds the
// heaviest one. It knows nothing of bases: the caller weighs each match.
package lattice

import "rnamf/internal/numeric/reuse"

// Band is the cells that an alignment may pass through. Row i is a site of the first sequence, and has the sites
// Low[i] up to High[i] of the second. Reset it, Cover what it needs, and Close it.
type Band struct {
	Low, High []int
	columns   int
	first     []int // the index of each row's first cell
}

// Reset leaves the band without cells.
func (b *Band) Reset(rows, columns int) {
	b.columns = columns
	b.Low = reuse.Sized(b.Low, rows)
	b.High = reuse.Zeroed(b.High, rows)
	for i := range b.Low {
		b.Low[i] = columns
	}
}

// Cover adds the rectangle between two cells, both included. It may reach past the ends.
func (b *Band) Cover(fromRow, fromColumn, toRow, toColumn int) {
	for i := max(0, fromRow); i <= min(toRow, len(b.Low)-1); i++ {
		b.Low[i] = min(b.Low[i], max(0, fromColumn))
		b.High[i] = max(b.High[i], min(b.columns, toColumn+1))
	}
}

// Close widens the band until neither of its edges ever steps back, as the recursions need.
func (b *Band) Close() {
	rows := len(b.Low)
	for i := 1; i < rows; i++ {
		b.High[i] = max(b.High[i], b.High[i-1])
		b.Low[rows-1-i] = min(b.Low[rows-1-i], b.Low[rows-i])
	}
	b.first = reuse.Zeroed(b.first, rows+1)
	for i := range rows {
		b.Low[i] = min(b.Low[i], b.High[i])
		b.first[i+1] = b.first[i] + b.High[i] - b.Low[i]
	}
}

// Cells returns how many the band has.
func (b *Band) Cells() int { return b.first[len(b.Low)] }

// Index numbers the cells, row by row.
func (b *Band) Index(row, column int) int { return b.first[row] + column - b.Low[row] }

// Has reports whether a cell is in the band.
func (b *Band) Has(row, column int) bool { return b.Low[row] <= column && column < b.High[row] }

// Row returns the part of a table, with an entry for each cell, that belongs to one row.
func Row[T any](b *Band, table []T, row int) []T { return table[b.first[row]:b.first[row+1]] }
